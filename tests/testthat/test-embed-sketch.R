sketched <- function(x, ...) {
    fitDefault(x, ..., control = list(sketch = 1500L, landmarks = 1500L))
}

test_that("a sketch is made of patches, from every sample", {
    set.seed(1)
    x <- simulateTissue(12000, features = 10, samples = 2)
    sample <- replace(x$sample_id, 1:60, "few")
    input <- .linkCells(quietInput(x, sample = sample), 1L, FALSE)
    sketch <- .sketchInput(input, 1L, 1500L)
    expect_lt(length(sketch$at), 6000L)
    expect_true(all(table(sketch$batch) >= 60L))
    expect_gt(sketch$graph$degree, 0.7 * input$graph$degree)
})

test_that("a fit on a sketch finds the domains, through batches and blanks", {
    skipUnlessLong()
    set.seed(2)
    x <- simulateTissue(
        6000, 4,
        modalities = c("RNA", "ADT"), features = 60, samples = 2, batch = 0.5
    )
    blank <- seq(5L, ncol(x), 400L)
    SummarizedExperiment::assay(x)[, blank] <- 0
    SummarizedExperiment::assay(SingleCellExperiment::altExp(x))[, blank] <- 0
    fitted <- sketched(x, threads = 2L)
    expectRecovered(fitted)
    columns <- function(x) SummarizedExperiment::colData(x)
    expect_identical(columns(sketched(x, threads = 1L)), columns(fitted))
    predicted <- predictWith(fitted, x[, x$sample_id == x$sample_id[[1L]]])
    expectRecovered(predicted)
    expect_lt(mean(predicted$baysc_novelty > 0.5), 0.05)
})
