# Counts with known structure, and dense references for their embeddings.

# Poisson counts whose log-rates have 'rank' factors of decreasing strength.
factorCounts <- function(features, cells, rank = 6L, depth = 1, seed = 1L) {
    withr::local_seed(seed)
    loadings <- matrix(rnorm(features * rank), features)
    factors <- matrix(rnorm(rank * cells) * 0.5 * 0.85^seq_len(rank), rank)
    rates <- depth * exp(loadings %*% factors + rnorm(features, sd = 0.7))
    matrix(
        rpois(length(rates), rates), features,
        dimnames = list(paste0("gene", seq_len(features)), NULL)
    )
}

countModality <- function(data, kind = "rna", logged = FALSE,
                          rows = seq_len(nrow(data))) {
    list(
        kind = kind, data = data, rows = rows, features = rownames(data)[rows],
        logged = logged, source = "assay 'counts'"
    )
}

embedAll <- function(data, kind = "rna", logged = FALSE, threads = 2L, ...) {
    modality <- countModality(data, kind, logged)
    .embed(modality, seq_len(ncol(data)), threads = threads, ...)
}

projectAll <- function(projection, data, ...) {
    modality <- countModality(data, projection$kind)
    .project(projection, modality, seq_len(ncol(data)), threads = 2L, ...)
}

asSparse <- function(x) Matrix::Matrix(x, sparse = TRUE)

logNormalise <- function(counts, target) {
    log1p(t(counts) / colSums(counts) * target)
}

# The largest error of any component, relative to its length, up to its sign.
componentError <- function(scores, expected) {
    signs <- sign(colSums(scores * expected))
    errors <- sweep(scores, 2L, signs, "*") - expected
    max(sqrt(colSums(errors^2) / colSums(expected^2)))
}

denseScores <- function(x, components) {
    x %*% svd(x, nu = 0L)$v[, components]
}

relativeChange <- function(x, reference) {
    norm(x - reference, "F") / norm(reference, "F")
}
