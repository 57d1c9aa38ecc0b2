# Whether mDIC would choose better smoothing than the default model's rule.
# From the checkout, with BaySC installed: Rscript bench/selector.R

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

ariOf <- function(section, domain) {
    compareDomains(section$label, domain)[["ari"]]
}

compare <- function(name) {
    section <- readSection(name)
    dimred <- if (nrow(section) == 0L) "RNA"
    input <- BaySC:::.readInput(section, dimred = dimred, verbose = FALSE)
    input <- BaySC:::.linkCells(input, 2L, FALSE)
    graphs <- BaySC:::.paperGraphs(input, NULL, 2L)
    radius <- stats::na.omit(vapply(graphs, `[[`, 1, "radius"))
    grids <- lapply(list(NULL, if (length(radius)) radius), function(radius) {
        set.seed(1L)
        bayscTune(section, radius = radius, dimred = dimred, verbose = FALSE)
    })
    chosen <- vapply(grids, function(grid) {
        ariOf(section, attr(grid, "domains")[, which.min(grid$mDIC)])
    }, 1)
    set.seed(1L)
    c(ariOf(section, fitSection(section)$baysc_domain), chosen)
}

means <- t(sapply(SECTION_GROUPS, function(x) rowMeans(sapply(x, compare))))
colnames(means) <- c("default", "mDIC over lambda", "and radius")
printTable(data.frame(group = rownames(means), means, check.names = FALSE))
