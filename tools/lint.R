# Lints all R code in the checkout. The package must be installed, so that uses
# of its functions can be checked.

library(BaySC)
library(testthat)
invisible(source_test_helpers("tests/testthat", globalenv()))

source("bench/tables.R")

files <- list.files(
    c("R", "tests", "bench", "tools", "vignettes"), "[.](R|Rmd)$",
    recursive = TRUE, full.names = TRUE
)
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
invisible(lapply(lints, print))
cat(length(lints), "lints in", length(files), "files\n")
quit(status = length(lints) > 0L)
