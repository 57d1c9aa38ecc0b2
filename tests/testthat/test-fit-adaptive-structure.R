# The default finds the structure that is there, and draws none that is not.

for (name in names(PLANTED)) {
    test_that(paste("it is right about", name), {
        skipUnlessLong()
        scores <- vapply(1:3, PLANTED[[name]]$score, 1)
        expect_gt(min(scores), PLANTED[[name]]$least)
    })
}

test_that("a field without borders or regions is not cut into tiles", {
    withr::local_seed(1L)
    # Spots differ in their mix of cells, but not from place to place.
    x <- randomCohort(function(x, ...) 1L + (x > 0.5), 1L, 1500L, depth = 4)
    counts <- SummarizedExperiment::assay(x)
    mixes <- matrix(stats::rnorm(160L * 6L, sd = 0.2), 160L) %*%
        matrix(stats::rnorm(6L * 1500L), 6L)
    counts[] <- stats::rpois(length(counts), counts * exp(mixes))
    SummarizedExperiment::assay(x) <- counts
    expectRecovered(fitDefault(x))
})

test_that("counts and an embedding go together, in a fit and after it", {
    x <- latticeOf(threeBands)
    right <- SpatialExperiment::spatialCoords(x)[, 2L] > 0.5
    SingleCellExperiment::reducedDim(x, "image") <- withr::with_seed(1L, {
        matrix(stats::rnorm(ncol(x) * 30L), ncol(x)) + 1.5 * right
    })
    x <- fitDefault(x, assay = "counts", dimred = "image")
    expect_named(modalityWeights(bayscFit(x)), c("RNA", "image"))
    expectRecovered(x, x$domain + 3L * right)
    expectRecovered(predictWith(x, x), x$baysc_domain)
    expect_true(all(domainMarkers(x)$feature %in% rownames(x)))
    expectRefusal(
        baysc(x, assay = "counts", dimred = c(RNA = "image")), "both give"
    )
})
