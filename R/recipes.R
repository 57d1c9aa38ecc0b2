# How each kind of counts becomes an embedding.
#
# transform: see .scheme().
# target:    the size that cells are scaled to; NA is their median size.
# features:  how many are kept.
# scaling:   features are divided by this power of their standard deviation.
# dims:      the number of components.
.RECIPES <- utils::read.table(header = TRUE, text = "
    recipe    kind  transform  target  features  scaling  dims
    paper     rna   library    1e4     2000      1        50
    paper     atac  tfidf      1e4     Inf       0        50
    paper     adt   clr        1       Inf       0        30
    adaptive  rna   library    NA      5000      0.5      50
    adaptive  atac  tfidf      1e4     100000    0        50
    adaptive  adt   library    NA      Inf       0        30
")

# The decomposition's cost is cubic in the number of components.
.MOST_DIMS <- 200L

# One row of the table as a list, with the settings in '...' that are not NULL.
.recipe <- function(recipe, kind, ...) {
    row <- .RECIPES$recipe == recipe & .RECIPES$kind == kind
    settings <- as.list(.RECIPES[row, ])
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
