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
# moved:     after the counts are split in two and both halves fitted, the share
#            of cells that the second fit puts elsewhere.
# AUROC:     how well the first half's uncertainty ranks those cells.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

fit <- function(x, ..., seed = 1L) withr::with_seed(seed, fitSection(x, ...))
ari <- function(first, second) compareDomains(first, second)[["ari"]]

splitHalves <- function(section) {
    counts <- SummarizedExperiment::assay(section)
    if (!nrow(counts) || any(counts@x != round(counts@x))) {
        return(c(moved = NA, AUROC = NA))
    }
    first <- counts
    first@x <- withr::with_seed(
        1L, stats::rbinom(length(counts@x), counts@x, 0.5)
    )
    fits <- lapply(list(first * 1, counts - first), function(half) {
        fit(
            SummarizedExperiment::`assay<-`(
                section, value = Matrix::drop0(half)
            )
        )
    })
    # A cell has moved if it is not where most of its domain went.
    crossed <- table(fits[[1L]]$baysc_domain, fits[[2L]]$baysc_domain)
    home <- max.col(crossed, "first")[fits[[1L]]$baysc_domain]
    moved <- home != as.integer(fits[[2L]]$baysc_domain)
    c(moved = mean(moved), AUROC = aurocOf(fits[[1L]]$baysc_uncertainty, moved))
}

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
        k = min(losses), halved = max(found[-1L] / found[-4L]),
        splitHalves(section)
    )
}

names <- c(unlist(SECTION_GROUPS, use.names = FALSE), LABELLED_TISSUES)
results <- t(sapply(names, measure))
summaries <- lapply(list(mean = mean, least = min, most = max), function(of) {
    apply(results, 2L, of, na.rm = TRUE)
})
results <- rbind(do.call(rbind, summaries), results)
printTable(data.frame(section = rownames(results), results))
