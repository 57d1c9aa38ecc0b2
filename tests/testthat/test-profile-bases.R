# The scale of the smoothing and of the domains follows the tissue.

test_that("bands too faint for the axes of single cells are found", {
    bands <- function(x, y) ceiling(4 * x)
    spe <- latticeOf(bands, side = 56L, genes = 300L, fold = 1.21)
    expectRecovered(fitDefault(spe), least = 0.75)
    withr::local_options(BaySC.calibration = list(faint_pattern = 0))
    unpooled <- suppressWarnings(fitDefault(spe))
    expect_lt(compareDomains(spe$domain, unpooled$baysc_domain)[["ari"]], 0.5)
})

test_that("pooling finds no pattern in shallow blank tissue", {
    skipUnlessLong()
    blank <- function(x, y, ...) 0 * x + 1
    step <- function(x, y) ifelse(y > 0.5, 0.02, 0.1)
    for (seed in 1:4) {
        for (spe in list(
            latticeOf(blank, step, side = 20L, genes = 2000L, seed = seed),
            randomCohort(
                blank, 1L, 1500L, depth = 0.1, genes = 400L, seed = seed
            )
        )) {
            expect_identical(nlevels(fitDefault(spe)$baysc_domain), 1L)
        }
    }
})

test_that("spill-over between cells is no pattern, and hides none", {
    spilled <- function(layout) {
        spe <- randomCohort(layout, 1L, 1500L, fold = 8)
        xy <- SpatialExperiment::spatialCoords(spe)
        near <- apply(as.matrix(stats::dist(xy)), 1L, rank) %in% 2:7
        counts <- SummarizedExperiment::assay(spe)
        SummarizedExperiment::assay(spe) <- round(
            counts + counts %*% matrix(near, 1500L) / 9
        )
        bayscFit(fitDefault(spe, chains = 6L))@settings$lambda
    }
    mixed <- function(x, ...) sample(4L, length(x), TRUE)
    expect_identical(spilled(mixed), 0)
    zoned <- function(x, ...) mixed(x) + (x > 0.5)
    expect_gt(spilled(zoned), 0)
})
