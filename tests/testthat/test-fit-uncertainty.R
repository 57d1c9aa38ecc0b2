test_that("the uncertainty is the rate of errors in simulations", {
    skipUnlessLong()
    cases <- expand.grid(
        depth = c(25, 100, 300), pattern = c("layers", "organ", "patches"),
        stringsAsFactors = FALSE
    )
    for (layout in c("hexagonal", "scattered")) {
        errors <- do.call(
            rbind, Map(simulatedErrors, layout, cases$depth, cases$pattern)
        )
        expect_lt(calibrationGap(errors), 0.05)
        expect_gt(aurocOf(errors$uncertainty, errors$wrong), 0.92)
    }
})

test_that("it is higher in shallow tissue, and without counts at borders", {
    depth <- function(x, y) ifelse(y < 0.5, 0.25, 1)
    spe <- latticeOf(threeBands, depth, fold = 2)
    xy <- SpatialExperiment::spatialCoords(spe)
    doubt <- fitDefault(spe, k = 3L)$baysc_uncertainty
    expect_gt(mean(doubt[xy[, 2L] < 0.5]), 1.5 * mean(doubt[xy[, 2L] > 0.5]))

    withr::local_seed(11L)
    spe <- randomCohort(threeBands, 1L, 1500L, fold = 1.6)
    spe$type <- ifelse(
        stats::runif(1500L) < 0.5, spe$domain, sample(5L, 1500L, TRUE)
    )
    spe$type <- factor(spe$type)
    for (x in list(
        fitDefault(withDerived(spe), dimred = "PCA", k = 3L),
        fitDefault(spe[0L, ], cellTypes = "type", k = 3L)
    )) {
        wrong <- movedIn(x$baysc_domain, x$domain)
        expect_gt(aurocOf(x$baysc_uncertainty, wrong), 0.9)
        expect_lt(abs(log2(mean(wrong) / mean(x$baysc_uncertainty))), 1)
    }
})

test_that("beads beside the tissue are not sure tissue, but a lone one is", {
    for (left in c(0, 0.01)) {
        depth <- function(x, y) {
            ifelse(y > 0.7 | (x - 0.5)^2 + (y - 0.3)^2 < 4e-4, left, 1)
        }
        x <- fitDefault(latticeOf(threeBands, depth))
        y <- SpatialExperiment::spatialCoords(x)[, 2L]
        held <- tapply(y < 0.7, x$baysc_domain, mean) > 0.2
        sure <- held[x$baysc_domain] & x$baysc_uncertainty < 0.5
        expect_lt(mean(sure[y > 0.85]), 0.02)
        expect_gt(mean(sure[y < 0.6]), 0.98)
    }
})
