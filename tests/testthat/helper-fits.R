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

# Each saved kind of fit cuts and predicts as it did, whatever the model is now.
expectKindsUnchanged <- function(version) {
    kinds <- readFixture("kinds", version)
    testthat::expect_length(kinds, 7L)
    withr::local_options(BaySC.calibration = lapply(.calibration(), `*`, 3))
    for (kind in kinds) {
        cuts <- lapply(1:6, cutDomains, x = kind$fit)
        testthat::expect_identical(cuts, kind$cuts)
        now <- withr::with_seed(
            1L, do.call(predict, c(kind$fit, kind$new, verbose = FALSE))
        )
        then <- kind$predicted
        testthat::expect_identical(now$baysc_domain, then$baysc_domain)
        testthat::expect_equal(
            now$baysc_uncertainty, then$baysc_uncertainty,
            tolerance = 1e-3
        )
    }
}
