# Quiet, seeded calls of the default model.

fitDefault <- function(x, ..., seed = 1L) {
    withr::with_seed(seed, baysc(x, ..., verbose = FALSE))
}

predictWith <- function(fitted, newdata, ..., seed = 1L, verbose = FALSE) {
    fit <- bayscFit(fitted)
    withr::with_seed(seed, predict(fit, newdata, ..., verbose = verbose))
}

# The result has exactly the true domains.
expectRecovered <- function(x, truth = x$domain, least = 0.95) {
    found <- x$baysc_domain
    testthat::expect_identical(length(unique(found)), length(unique(truth)))
    testthat::expect_gt(compareDomains(truth, found)[["ari"]], least)
}

# Adds log-normalised counts, and their principal components as "PCA".
withDerived <- function(x) {
    counts <- as.matrix(SummarizedExperiment::assay(x, "counts"))
    logged <- log1p(1000 * sweep(counts, 2L, colSums(counts), "/"))
    SummarizedExperiment::assay(x, "logcounts") <- logged
    SingleCellExperiment::reducedDim(x, "PCA") <-
        stats::prcomp(t(logged), rank. = 15L)$x
    x
}

readFixture <- function(stem, version) {
    name <- paste0(stem, "-", version, ".rds")
    readRDS(testthat::test_path("fixtures", name))
}
