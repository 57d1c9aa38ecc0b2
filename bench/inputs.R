# The inputs of speed.R and files.R. Each function makes one.

# Copies of a section side by side, nine to a row.
tile <- function(section, copies, samples = "sample01") {
    coords <- unname(SpatialExperiment::spatialCoords(section))
    steps <- 1.1 * apply(coords, 2L, function(at) diff(range(at)))
    copy <- rep(seq_len(copies) - 1L, each = ncol(section))
    counts <- SummarizedExperiment::assay(section)
    tiled <- methods::new(
        "dgCMatrix",
        i = rep(counts@i, copies), x = rep(counts@x, copies),
        p = c(0L, cumsum(rep(diff(counts@p), copies))),
        Dim = dim(counts) * c(1L, copies),
        Dimnames = list(rownames(counts), NULL)
    )
    SpatialExperiment::SpatialExperiment(
        assays = list(counts = tiled), sample_id = samples,
        spatialCoords = cbind(
            x = coords[, 1L] + steps[[1L]] * (copy %% 9L),
            y = coords[, 2L] + steps[[2L]] * (copy %/% 9L)
        )
    )
}

# Eight whole-transcriptome sections, each a sample, read from HDF5.
visiumCohort <- function(folder) {
    section <- vendorVisium()
    samples <- rep(paste0("section", 1:8), each = ncol(section))
    cohort <- tile(section, 8L, samples)
    stored <- HDF5Array::writeHDF5Array(
        SummarizedExperiment::assay(section), file.path(folder, "section.h5"),
        "counts",
        as.sparse = TRUE
    )
    SummarizedExperiment::assay(cohort, withDimnames = FALSE) <-
        do.call(DelayedArray::cbind, rep(list(stored), 8L))
    colnames(cohort) <- paste(cohort$sample_id, colnames(section))
    cohort
}

speedInputs <- function() {
    list(
        dlpfc = function() readSection("dlpfc_151673"),
        xenium = function() readSection("xenium_human_pancreas"),
        tiled = function() tile(readSection("xenium_human_pancreas"), 72L),
        hd = function() {
            set.seed(1L)
            BaySC::simulateTissue(
                500000L, 8L,
                layout = "square", features = 18000L, depth = 100
            )
        }
    )
}
