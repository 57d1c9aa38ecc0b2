# How far the default call can be relied on, on every labelled data set.
# From the checkout, with BaySC installed: Rscript bench/reliability.R
#
# seeds:     the ARI between the fits of two seeds.
# disturbed: the same, with the cells in another order and 1% of them dropped.
# The other columns are the ARI with the labels at three values of 'scale'.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

domainsOf <- function(x, seed, ...) {
    withr::with_seed(seed, fitSection(x, ...))$baysc_domain
}
ari <- function(first, second) compareDomains(first, second)[["ari"]]

measure <- function(name) {
    section <- readSection(name)
    domain <- domainsOf(section, 1L)
    cells <- ncol(section)
    kept <- withr::with_seed(1L, sample.int(cells, round(0.99 * cells)))
    c(
        seeds = ari(domain, domainsOf(section, 2L)),
        disturbed = ari(domain[kept], domainsOf(section[, kept], 3L)),
        "scale 0.25" = ari(section$label, domainsOf(section, 1L, scale = 0.25)),
        "scale 1" = ari(section$label, domain),
        "scale 4" = ari(section$label, domainsOf(section, 1L, scale = 4))
    )
}

names <- unlist(LABELLED_GROUPS, use.names = FALSE)
results <- t(sapply(names, measure))
tenth <- function(x) stats::quantile(x, 0.1)
summaries <- lapply(
    list(mean = mean, tenth = tenth, least = min),
    function(of) apply(results, 2L, of)
)
printTable(data.frame(
    sections = names(summaries), do.call(rbind, summaries),
    check.names = FALSE
), digits = 3L)
cat("Best of the three scales:", mean(apply(results[, 3:5], 1L, max)), "\n")
keepTable(
    "Seeds and scales",
    data.frame(section = names, results, check.names = FALSE)
)
