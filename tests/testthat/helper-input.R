# Small objects for the tests of the input layer.

toyCounts <- function(features = 20L, cells = 36L, seed = 1L, prefix = "g") {
    values <- withr::with_seed(seed, stats::rpois(features * cells, 2))
    matrix(as.numeric(values), features, dimnames = list(
        paste0(prefix, seq_len(features)), paste0("c", seq_len(cells))
    ))
}

toyCoords <- function(side = 6L) {
    cbind(x = rep(seq_len(side), side), y = rep(seq_len(side), each = side)) + 0
}

toySpe <- function(counts = toyCounts(), coords = toyCoords(), ...) {
    SpatialExperiment::SpatialExperiment(
        assays = list(counts = counts), spatialCoords = coords, ...
    )
}

toySce <- function(counts = toyCounts(), ...) {
    SingleCellExperiment::SingleCellExperiment(list(counts = counts), ...)
}

quietInput <- function(x, ...) {
    .readInput(x, ..., verbose = FALSE)
}

# Stores labels as a fit would, with a value that only this fit's cell has.
toyFit <- function(x, name = "baysc", mark = 0, ...) {
    input <- quietInput(x, ...)
    cells <- seq_len(input$n)
    .storeResult(
        x, name, factor(cells %% 2L + 1L), (cells + mark) / 1000,
        structure(list(mark = mark), cells = input$cells, class = "BayscFit")
    )
}

followed <- function(x, name = "baysc") {
    .matchCells(attr(.storedFit(x, name), "cells"), x)
}

expectRefusal <- function(code, pattern) {
    testthat::expect_error(code, pattern, class = "bayscError")
}

# Experiments have methods for Bioconductor's generic, not for base R's.
joined <- function(...) {
    SummarizedExperiment::cbind(...)
}
