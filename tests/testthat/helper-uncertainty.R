# What the uncertainty is held to. The benchmarks use these too.

# Whether each cell is somewhere else in 'other' than most of its domain is.
movedIn <- function(domain, other) {
    other <- factor(other)
    max.col(table(domain, other), "first")[domain] != as.integer(other)
}

# A signal that leaves some cells wrong at this depth.
signalAt <- function(depth) {
    if (depth < 50) 1 else if (depth < 500) 0.5 else 0.3
}

# The uncertainty of a fit that is told K, and whether each cell is 'wrong'.
simulatedErrors <- function(layout, depth, pattern, seed = 1L) {
    withr::local_seed(seed)
    x <- simulateTissue(
        2500L, 6L, pattern, layout,
        depth = depth, signal = signalAt(depth)
    )
    x <- fitSection(x, k = 6L)
    data.frame(
        uncertainty = x$baysc_uncertainty,
        wrong = movedIn(x$baysc_domain, x$domain)
    )
}

# Two sections, between which the counts are split at random.
halvesOf <- function(section) {
    counts <- first <- SummarizedExperiment::assay(section)
    counts@x <- round(counts@x)
    first@x <- stats::rbinom(length(counts@x), counts@x, 0.5) + 0
    lapply(list(first, counts - first), function(half) {
        SummarizedExperiment::assay(section) <- Matrix::drop0(half)
        section
    })
}

# The errors of a fit of one half of the counts, if the other's is right. Their
# 'domains' have each one's support, and whether it 'recurs' in the other.
halvedErrors <- function(section, seed = 1L) {
    withr::local_seed(seed)
    fits <- lapply(halvesOf(section), fitSection)
    domains <- lapply(fits, function(x) x$baysc_domain)
    both <- table(domains)
    jaccard <- both / (outer(rowSums(both), colSums(both), "+") - both)
    structure(
        data.frame(
            uncertainty = fits[[1L]]$baysc_uncertainty,
            wrong = movedIn(domains[[1L]], domains[[2L]])
        ),
        domains = data.frame(
            support = checkDomains(fits[[1L]])$support,
            recurs = apply(jaccard, 1L, max) > 0.5
        )
    )
}

# The means in each bin of the uncertainty that has 30 cells.
reliabilityOf <- function(errors) {
    bin <- cut(errors$uncertainty, c(-1, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1))
    bins <- stats::aggregate(errors, list(bin = bin), mean)
    bins[table(bin)[bins$bin] >= 30L, ]
}

calibrationGap <- function(errors) {
    bins <- reliabilityOf(errors)
    mean(abs(bins$uncertainty - bins$wrong))
}

# The same for a second section, with a 'share' of the depth, that a fit of the
# first predicts.
predictedErrors <- function(layout, depth, pattern, share, seed = 1L) {
    withr::local_seed(seed)
    both <- simulateTissue(
        2500L, 6L, pattern, layout,
        depth = depth / share, signal = signalAt(depth), samples = 2L
    )
    first <- both$sample_id == both$sample_id[[1L]]
    fitted <- fitSection(both[, first], k = 6L)
    truth <- max.col(table(fitted$baysc_domain, fitted$domain), "first")
    x <- thinnedTo(both[, !first], depth)
    x <- predict(bayscFit(fitted), x, verbose = FALSE)
    data.frame(
        uncertainty = x$baysc_uncertainty,
        wrong = truth[x$baysc_domain] != as.integer(x$domain)
    )
}
