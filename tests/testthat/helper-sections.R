# Real sections, from the folder that BAYSC_DATA names. Benchmarks use this too.

# A path in the data folder. Skips the calling test when the folder is absent.
sharedPath <- function(...) {
    root <- Sys.getenv("BAYSC_DATA")
    if (!nzchar(root)) {
        checkout <- if (file.exists("DESCRIPTION")) "." else "../.."
        root <- file.path(checkout, "..", "shared")
    }
    if (!dir.exists(file.path(root, "data"))) {
        testthat::skip("real sections are absent; set BAYSC_DATA")
    }
    file.path(root, ...)
}

# Counts where the section has them; otherwise embeddings, as reducedDims.
readSection <- function(name) {
    folder <- sharedPath("data", name)
    cells <- utils::read.csv(
        file.path(folder, "cells.csv"),
        na.strings = "",
        colClasses = c(cell = "character", label = "character")
    )
    counts <- readModalities(folder, "(_normalized)?.mtx.gz", readCounts)
    embeddings <- list()
    if (length(counts) == 0L) {
        embeddings <- readModalities(folder, "_embedding.csv.gz", readEmbedding)
        counts <- list(Matrix::Matrix(0, 0L, nrow(cells), sparse = TRUE))
    }
    counts <- lapply(counts, `colnames<-`, cells$cell)
    spe <- SpatialExperiment::SpatialExperiment(
        assays = list(counts = counts[[1L]]),
        colData = S4Vectors::DataFrame(cells, sample_id = name),
        spatialCoords = cbind(x = cells$x, y = cells$y),
        reducedDims = embeddings,
        altExps = lapply(counts[-1L], function(values) {
            SingleCellExperiment::SingleCellExperiment(list(counts = values))
        })
    )
    SingleCellExperiment::mainExpName(spe) <- names(counts)[1L]
    spe
}

readModalities <- function(folder, suffix, read) {
    files <- lapply(c(RNA = "rna", ADT = "adt", ATAC = "atac"), function(stem) {
        list.files(folder, paste0("^", stem, suffix, "$"), full.names = TRUE)
    })
    lapply(files[lengths(files) > 0L], read)
}

readCounts <- function(path) {
    counts <- methods::as(Matrix::readMM(path), "CsparseMatrix")
    features <- sub("(_normalized)?.mtx.gz$", "_features.txt", path)
    rownames(counts) <- readLines(features)
    counts
}

readEmbedding <- function(path) {
    as.matrix(utils::read.csv(path))
}
