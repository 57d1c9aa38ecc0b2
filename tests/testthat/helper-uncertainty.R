# What the uncertainty is held to. The benchmarks use these too.

# Whether each cell is somewhere else in 'other' than most of its domain is.
movedIn <- function(domain, other) {
    other <- factor(other)
    max.col(table(domain, other), "first")[domain] != as.integer(other)
}

# The uncertainty of a fit that is told K, and whether each cell is 'wrong'.
simulatedErrors <- function(layout, depth, pattern, seed = 1L) {
    withr::local_seed(seed)
    signal <- if (depth < 50) 1 else if (depth < 500) 0.5 else 0.3
    x <- simulateTissue(
        2500L, 6L, pattern, layout,
        depth = depth, signal = signal
    )
    x <- fitSection(x, k = 6L)
    data.frame(
        uncertainty = x$baysc_uncertainty,
        wrong = movedIn(x$baysc_domain, x$domain)
    )
}

# The same for one half of the counts, where the other half is taken as right.
halvedErrors <- function(section, seed = 1L) {
    withr::local_seed(seed)
    counts <- first <- SummarizedExperiment::assay(section)
    first@x <- stats::rbinom(length(counts@x), counts@x, 0.5) + 0
    fits <- lapply(list(first, counts - first), function(half) {
        SummarizedExperiment::assay(section) <- Matrix::drop0(half)
        fitSection(section)
    })
    data.frame(
        uncertainty = fits[[1L]]$baysc_uncertainty,
        wrong = movedIn(fits[[1L]]$baysc_domain, fits[[2L]]$baysc_domain)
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
