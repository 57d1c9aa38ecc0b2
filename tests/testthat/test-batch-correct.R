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

# For samples too plain to show that they share tissue, which draws a warning.
fitInDoubt <- function(...) suppressWarnings(fitDefault(...), "bayscWarning")

test_that("a domain that one sample has is kept, and the others are shared", {
    skipUnlessLong()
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
    expectRecovered(fitInDoubt(spe))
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
        fitted <- fitInDoubt(spe[, !second | near])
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
    fitted <- fitInDoubt(withDerived(spe), dimred = "PCA")
    expect_identical(bayscFit(fitted)@settings$lambda, 0)
    expectRecovered(fitted)
})

test_that("empty cells and empty samples stay empty", {
    spe <- privateDomain(0.3, samples = 3L, cells = 300L)
    empty <- c(5L, 400L, 601:900)
    SummarizedExperiment::assay(spe)[, empty] <- 0
    input <- .readInput(spe, verbose = FALSE)
    options <- list(model = "adaptive", threads = 1L)
    input <- .linkCells(input, 1L, FALSE)
    scores <- .embedModalities(input, c(options, verbose = FALSE))$RNA$scores
    expect_identical(which(rowSums(scores != 0) == 0), empty)
})

test_that("cores of one tissue keep it, with or without a batch effect", {
    for (sd in c(0, 0.15)) {
        expectRecovered(fitDefault(randomCohort(pureCores, 15L, sd = sd)))
    }
})

test_that("a tumour that fills most of its samples is one domain", {
    for (sd in c(0, 0.3)) {
        expectRecovered(fitDefault(randomCohort(withTumours, 12L, sd = sd)))
    }
})

test_that("tissue that is altered in some samples is a domain of its own", {
    spe <- randomCohort(threeBands, 6L, 400L, sd = 0.2)
    diseased <- spe$domain == 2L & spe$sample_id %in% c("s1", "s2", "s3")
    counts <- SummarizedExperiment::assay(spe)
    counts[141:160, diseased] <- counts[141:160, diseased] +
        withr::with_seed(1L, stats::rpois(20L * sum(diseased), 3))
    SummarizedExperiment::assay(spe) <- counts
    expectRecovered(fitDefault(spe), replace(spe$domain, diseased, 4L))
})

test_that("fields of view that adjoin give the fit of the whole section", {
    whole <- latticeOf(threeBands, fold = 1.6)
    fields <- cutIntoSamples(whole, 4L)
    expected <- fitDefault(whole)$baysc_domain
    expect_identical(
        fitDefault(fields, sample = "piece")$baysc_domain, expected
    )
    expect_identical(fitDefault(fields, batch = "piece")$baysc_domain, expected)
})

test_that("pieces of a section keep their tissue and lose their factors", {
    for (apart in c(FALSE, TRUE)) {
        pieces <- cutIntoSamples(latticeOf(threeBands, side = 48L), 4L, apart)
        pieces <- withr::with_seed(
            1L, withGeneFactors(pieces, pieces$piece, 0.3)
        )
        expectRecovered(fitInDoubt(pieces, sample = "piece"))
    }
})
