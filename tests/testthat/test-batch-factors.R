test_that("pseudo-bulk totals equal direct sums", {
    counts <- factorCounts(30L, 90L) / 7
    groups <- factor(rep(c(1L, 3L), 40L), 1:3)
    opened <- .openCounts(countModality(counts), 11:90)
    bulk <- .bulk(.scanCounts(opened, groups, 2L, most = 0))
    members <- outer(as.integer(groups), 1:3, "==")
    expect_equal(bulk$sums, unname(counts[, 11:90] %*% members))
    expect_equal(bulk$detected, unname((counts[, 11:90] > 0) %*% members))
})

test_that("a batch with rescaled genes lands on the batch that it copies", {
    spe <- latticeOf(threeBands, side = 20L)
    counts <- SummarizedExperiment::assay(spe)
    factors <- withr::with_seed(2L, stats::rlnorm(nrow(counts), 0, 0.7))
    coords <- SpatialExperiment::spatialCoords(spe)
    gap <- function(kind, batch) {
        input <- quietInput(
            stats::setNames(list(cbind(counts, counts * factors)), kind),
            coords = rbind(coords, coords), sample = gl(2L, 400L), batch = batch
        )
        options <- list(
            model = "adaptive", threads = 2L, verbose = FALSE,
            control = list(dims = 6L)
        )
        embedded <- .embedModalities(.linkCells(input, 2L, FALSE), options)
        scores <- embedded[[1L]]$scores
        relativeChange(scores[1:400, ], scores[401:800, ])
    }
    for (kind in c("RNA", "ADT")) {
        # What lies along the directions of tissue is only shifted, not scaled.
        expect_gt(gap(kind, FALSE), 0.5)
        expect_lt(gap(kind, NULL), 0.1 * gap(kind, FALSE))
    }
})

test_that("effects as large as between platforms make no domain", {
    for (seed in 1:3) {
        spe <- randomCohort(threeBands, 2L, 600L, sd = 1, seed = seed)
        expectRecovered(fitDefault(spe))
    }
})
