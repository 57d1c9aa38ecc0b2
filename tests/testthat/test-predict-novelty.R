# The fit sees the first sample; the second has a tumour over this 'share'.
predictTumour <- function(share, sd = 0, ...) {
    layout <- function(x, y, sample) {
        ifelse(sample == 2L & y < share, 4L, threeBands(x))
    }
    both <- withDerived(randomCohort(layout, 2L, 1000L, sd = sd))
    first <- both$sample_id == "s1"
    predictWith(fitDefault(both[, first], ...), both[, !first])
}

expectNovel <- function(predicted) {
    novel <- predicted$baysc_novelty > 0.5
    testthat::expect_gt(mean(novel == (predicted$domain == 4L)), 0.96)
}

test_that("unseen tissue is novel, and a batch effect is not", {
    skipUnlessLong()
    for (share in c(0, 0.1, 0.8)) {
        for (sd in c(0, 0.3)) {
            expectNovel(predictTumour(share, sd))
        }
    }
})

test_that("a section of nothing but unseen tissue is novel", {
    expectNovel(predictTumour(1))
    expectNovel(predictTumour(1, sd = 0.15))
})

test_that("log-values and supplied embeddings get a novelty too", {
    expectNovel(predictTumour(0.3, dimred = "PCA"))
    expectNovel(predictTumour(0.3, assay = "logcounts"))
})

test_that("shallower data of the same tissue are not novel", {
    both <- randomCohort(
        threeBands, 2L, 1000L, depth = rep(c(1, 0.2), each = 1000L)
    )
    first <- both$sample_id == "s1"
    expectNovel(predictWith(fitDefault(both[, first]), both[, !first]))
})

test_that("a new fit removes the novelty of an earlier prediction", {
    expect_null(fitDefault(predictTumour(0))$baysc_novelty)
})

test_that("a layer that differs a little from a fitted one is novel", {
    withr::local_seed(1L)
    xy <- as.matrix(expand.grid(1:40, 1:40))
    layer <- ceiling(xy[, 1L] / 10)
    logs <- matrix(rnorm(1200L, sd = 0.5), 300L)
    logs[, 4L] <- logs[, 3L] + rnorm(300L, sd = 0.25)
    rate <- rgamma(300L, 2) * exp(logs)[, layer]
    draw <- function(rate) array(rpois(length(rate), rate), dim(rate))
    fit <- fitDefault(draw(rate[, layer < 4]), coords = xy[layer < 4, ])
    novelty <- predictWith(fit, draw(rate), coords = xy)$baysc_novelty
    expect_gt(mean((novelty > 0.5) == (layer == 4)), 0.95)
})

test_that("the novelty leaves the uncertainty as the draws give it", {
    both <- randomCohort(threeBands, 2L, 600L)
    fitted <- fitDefault(both[, both$sample_id == "s1"])
    new <- both[, both$sample_id == "s2"]
    # Raised genes make the first band new, but no more like another.
    counts <- SummarizedExperiment::assay(new)
    counts[121:160, new$domain == 1L] <- 3L * counts[121:160, new$domain == 1L]
    SummarizedExperiment::assay(new) <- counts
    predicted <- predictWith(fitted, new)[, new$domain == 1L]
    expect_gt(mean(predicted$baysc_novelty > 0.5), 0.9)
    expect_lt(mean(predicted$baysc_uncertainty), 0.1)
})
