# How each kind of counts becomes an embedding.
#
# transform: see .scheme().
# target:    the size that cells are scaled to; NA is .withSuitedTarget().
# features:  how many are kept.
# scaling:   features are divided by this power of their standard deviation.
# dims:      the number of components.
# debias:    whether what depth alone does to the scores is taken out.
# refine:    whether the axes leave out each cell's own pull, and pool shallow
#            cells if their scan has a 'graph'.
.usualPreprocessing <- function(model, kind) {
    row <- function(transform, target, features, scaling, dims) {
        list(
            kind = kind, transform = transform, target = target,
            features = features, scaling = scaling, dims = dims,
            debias = model == "adaptive" && transform == "library",
            refine = model == "adaptive"
        )
    }
    if (model == "paper") {
        return(switch(kind,
            rna = row("library", 1e4, 2000, 1, 50),
            atac = row("tfidf", 1e4, Inf, 0, 50),
            adt = row("clr", 1, Inf, 0, 30)
        ))
    }
    set <- .calibration()
    switch(kind,
        rna = row("library", NA, set$genes, set$compression, 50),
        atac = row("tfidf", 1e4, 1e5, 0, 50),
        adt = row("library", NA, Inf, 0, 50)
    )
}

# The decomposition's cost is cubic in the number of components.
.MOST_DIMS <- 200L

# The usual settings, with those in '...' that are not NULL.
.preprocessing <- function(model, kind, ...) {
    settings <- .usualPreprocessing(model, kind)
    changes <- Filter(Negate(is.null), list(...))
    stopifnot(names(changes) %in% names(settings))
    settings[names(changes)] <- changes
    settings$dims <- .checkCount(settings$dims, "dims", most = .MOST_DIMS)
    settings
}

# The indices of at most 'most' features. Constant ones are never chosen.
.selectFeatures <- function(mean, variance, kind, most) {
    varying <- which(variance > 0)
    if (length(varying) <= most) {
        return(varying)
    }
    merit <- if (kind == "atac") {
        mean[varying]
    } else {
        .excessVariance(mean[varying], variance[varying])
    }
    sort(varying[order(merit, decreasing = TRUE)[seq_len(most)]])
}

# The variance above that of features with a like mean. At low depth variance
# is proportional to the mean, which the log scales make a straight line.
.excessVariance <- function(mean, variance) {
    # Only centred or scaled data have such means, and they have no trend.
    if (any(mean <= 0)) {
        return(variance)
    }
    trend <- stats::lowess(log(mean), log(variance), f = 0.3)
    variance - exp(trend$y[rank(log(mean), ties.method = "first")])
}

# Counts are whole, or at least often zero. Intensities are neither.
.isPoisson <- function(counts) {
    filled <- sum(counts$detected) / nrow(counts$sums) / sum(counts$size > 0)
    !counts$modality$logged && (counts$whole || filled < 0.7)
}

# Counts keep their median total. The default model gives intensities one that
# does not depend on their unit.
.withSuitedTarget <- function(settings, counts) {
    typical <- stats::median(counts$size[counts$size > 0])
    settings$target <- typical
    if (settings$refine && !counts$modality$logged && !.isPoisson(counts)) {
        set <- .calibration()
        settings$target <- set$intensity_level * nrow(counts$sums)
        if (nrow(counts$sums) < set$few_intensities) {
            settings$transform <- "log"
            settings$target <- settings$target / typical
        }
    }
    settings
}
