# Lints the R code in the checkout, or only the files that are named. The
# package must be installed, so that uses of its functions can be checked.

library(BaySC)
library(testthat)
invisible(source_test_helpers("tests/testthat", globalenv()))

source("bench/tables.R")
source("bench/inputs.R")

files <- list.files(
    c("R", "tests", "bench", "tools", "vignettes"), "[.](R|Rmd)$",
    recursive = TRUE, full.names = TRUE
)
if (length(commandArgs(TRUE))) {
    files <- intersect(files, commandArgs(TRUE))
}
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
invisible(lapply(lints, print))
cat(length(lints), "lints in", length(files), "files\n")
quit(status = length(lints) > 0L)
