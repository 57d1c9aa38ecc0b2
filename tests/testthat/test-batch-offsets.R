# Three bands, and a fourth domain across a 'share' of the second sample.
privateDomain <- function(share, samples = 2L, batch = 0.5, cells = 600L) {
    pattern <- function(x, y, sample) {
        ifelse(sample == 2L & y < share, 4L, findInterval(x, 1:2 / 3) + 1L)
    }
    withr::with_seed(2L, simulateTissue(
        cells,
        pattern = pattern, samples = samples, batch = batch, features = 120L
    ))
}

test_that("a domain that one sample has is kept, and the others are shared", {
    for (share in c(0.1, 0.4)) {
        for (batch in c(0, 0.5, 1)) {
            expectRecovered(fitDefault(privateDomain(share, batch = batch)))
        }
    }
})

test_that("one shared domain is enough to align on", {
    spot <- function(x, y, sample) sample == 2L & y < 0.25
    spe <- withr::with_seed(29L, simulateTissue(
        1500L,
        pattern = spot, layout = "scattered", depth = 300, samples = 2L,
        batch = 1
    ))
    expectRecovered(fitDefault(spe))
})

test_that("embeddings and logged data are corrected too", {
    spe <- withDerived(privateDomain(0.4))
    expectRecovered(fitDefault(spe, dimred = "PCA"))
    expectRecovered(fitDefault(spe, assay = "logcounts"))
    ignored <- fitDefault(spe, dimred = "PCA", batch = rep(1L, ncol(spe)))
    expect_gt(nlevels(ignored$baysc_domain), 4L)
})

test_that("the paper's model is corrected in the same way", {
    spe <- withDerived(privateDomain(0.3, cells = 200L))
    expectRecovered(fitPaper(spe, dimred = "PCA", k = 4L))
})

test_that("five samples share their domains, whatever the threads", {
    spe <- privateDomain(0.3, samples = 5L, cells = 300L)
    fitted <- fitDefault(spe, threads = 1L)
    expectRecovered(fitted)
    expect_identical(
        bayscFit(fitDefault(spe, threads = 2L)), bayscFit(fitted)
    )
})

test_that("a tiny sample joins the domains that it lies in", {
    spe <- privateDomain(0, batch = 0.3)
    second <- spe$sample_id != spe$sample_id[[1L]]
    xy <- SpatialExperiment::spatialCoords(spe)
    for (centre in c(0.15, 1 / 3)) {
        near <- (xy[, 1L] - centre)^2 + (xy[, 2L] - 0.5)^2 < 0.01
        fitted <- fitDefault(spe[, !second | near])
        expectRecovered(fitted, least = 0.999)
    }
})

test_that("batches may cut across samples, or hold several", {
    spe <- withDerived(privateDomain(0.3, samples = 4L, 0, cells = 300L))
    scores <- SingleCellExperiment::reducedDim(spe, "PCA")
    pairs <- as.integer(factor(spe$sample_id)) > 2L
    for (run in list(pairs, seq_len(ncol(spe)) %% 2L == 0L)) {
        spe$run <- run
        SingleCellExperiment::reducedDim(spe, "PCA") <- scores + 5 * run
        expectRecovered(fitDefault(spe, dimred = "PCA", batch = "run"))
    }
})

test_that("samples that differ only by their own noise have no pattern", {
    spe <- withr::with_seed(1L, simulateTissue(
        400L, 3L, "random",
        samples = 2L, batch = 0.5, features = 120L
    ))
    fitted <- fitDefault(withDerived(spe), dimred = "PCA")
    expect_identical(bayscFit(fitted)@settings$lambda, 0)
    expectRecovered(fitted)
})

test_that("empty cells and empty samples stay empty", {
    spe <- privateDomain(0.3, samples = 3L, cells = 300L)
    empty <- c(5L, 400L, 601:900)
    SummarizedExperiment::assay(spe)[, empty] <- 0
    input <- .readInput(spe, verbose = FALSE)
    options <- list(model = "adaptive", threads = 1L)
    scores <- .embedModalities(input, options, .spatialGraph(input))$RNA$scores
    expect_identical(which(rowSums(scores != 0) == 0), empty)
})
