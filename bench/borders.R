# How often domainBorders() names a planted border rightly, and how often
# domainLevels() offers a cut of noise.
# From the checkout, with BaySC installed: Rscript bench/borders.R
#
# A step is between uniform regions. A gradient runs through the whole tissue,
# or is a ramp between two plateaus. Only fits with a border count.

library(BaySC)
source("tests/testthat/helper-borders.R")
source("bench/tables.R")

cases <- expand.grid(
    seed = 1:2, shape = c("straight", "round", "wavy"),
    layout = c("square", "hexagonal", "scattered"),
    depth = c(25L, 100L, 300L, 1000L), planted = c("step", "gradient", "ramp"),
    stringsAsFactors = FALSE
)
judge <- function(seed, shape, layout, depth, planted) {
    set.seed(seed)
    fit <- baysc(plantBorders(planted, shape, layout, depth), verbose = FALSE)
    borders <- domainBorders(fit)
    # Domains that touch by a stray cell have no planted border.
    borders <- borders[borders$cells >= 20L, ]
    finer <- max(domainLevels(fit)$k) > nlevels(fit$baysc_domain)
    c(fits = 1, table(borders$kind), "fits with a finer level" = finer)
}
counts <- t(suppressWarnings(do.call(mapply, c(list(judge), cases))))
storage.mode(counts) <- "integer"
printTable(stats::aggregate(counts, cases[c("depth", "planted")], sum))
printTable(stats::aggregate(counts, cases[c("layout", "planted")], sum))
