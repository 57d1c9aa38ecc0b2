# How far the default call can be relied on, on every labelled data set.
# From the checkout, with BaySC installed: Rscript bench/reliability.R
#
# seeds:     the ARI between the fits of two seeds.
# shuffled:  the same with the cells in another order, which restarts the
#            search.
# k:         the least of (ARI with 'k') - (ARI of cutDomains()), over k = 2,
#            the number of labels, and 3 more than were inferred.
# halved:    the largest factor by which K falls when 'resolution' is halved,
#            from 2 to 0.25.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

fit <- function(x, ..., seed = 1L) withr::with_seed(seed, fitSection(x, ...))
ari <- function(first, second) compareDomains(first, second)[["ari"]]

measure <- function(name) {
    section <- readSection(name)
    fitted <- fit(section)
    domain <- fitted$baysc_domain
    order <- withr::with_seed(1L, sample.int(ncol(section)))
    labels <- length(unique(stats::na.omit(section$label)))
    given <- unique(
        c(2L, min(labels, nlevels(domain) + 20L), nlevels(domain) + 3L)
    )
    losses <- vapply(given, function(k) {
        ari(section$label, fit(section, k = k)$baysc_domain) -
            ari(section$label, cutDomains(fitted, k))
    }, 1)
    found <- vapply(2^(-2:1), function(resolution) {
        nlevels(fit(section, resolution = resolution)$baysc_domain)
    }, 1L)
    c(
        seeds = ari(domain, fit(section, seed = 2L)$baysc_domain),
        shuffled = ari(domain[order], fit(section[, order])$baysc_domain),
        k = min(losses), halved = max(found[-1L] / found[-4L])
    )
}

names <- unlist(LABELLED_GROUPS, use.names = FALSE)
results <- t(sapply(names, measure))
summaries <- lapply(list(mean = mean, least = min, most = max), function(of) {
    apply(results, 2L, of, na.rm = TRUE)
})
printTable(data.frame(sections = names(summaries), do.call(rbind, summaries)))
keepTable("Seeds and settings", data.frame(section = names, results))
