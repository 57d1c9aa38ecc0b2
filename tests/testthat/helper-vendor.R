# Real objects and folders, each read as its users would read it.

vendorObject <- function(file, name = NULL) {
    path <- sharedPath("vendor", "objects", file)
    if (is.null(name)) {
        return(readRDS(path))
    }
    load(path, loaded <- new.env())
    loaded[[name]]
}

vendorVisium <- function() {
    outs <- file.path(tempfile(), "outs")
    dir.create(outs, recursive = TRUE)
    folder <- sharedPath("vendor", "visium_spaceranger3_mouse")
    parts <- list.files(folder, full.names = TRUE)
    file.symlink(normalizePath(parts), outs)
    SpatialExperiment::read10xVisium(outs, "mouse", "sparse", "filtered")
}

# A matrix that an HDF5 'group' holds as compressed columns.
readCompressed <- function(path, group, names) {
    read <- function(name) c(rhdf5::h5read(path, name))
    part <- function(name) read(paste0(group, "/", name))
    names <- lapply(names, read)
    Matrix::sparseMatrix(
        part("indices") + 1L,
        p = part("indptr"), x = as.numeric(part("data")), dims = lengths(names),
        dimnames = names
    )
}

# As read10xCounts() leaves it, with the table of cells added.
vendorXenium <- function() {
    folder <- sharedPath("vendor", "xenium_mouse_brain")
    path <- file.path(folder, "cell_feature_matrix.h5")
    features <- rhdf5::h5read(path, "matrix/features")
    names <- c("matrix/features/id", "matrix/barcodes")
    SingleCellExperiment::SingleCellExperiment(
        list(counts = readCompressed(path, "matrix", names)),
        rowData = data.frame(
            Symbol = c(features$name), Type = c(features$feature_type)
        ),
        colData = utils::read.csv(file.path(folder, "cells.csv.gz"))
    )
}

# As zellkonverter leaves it.
vendorAnnData <- function() {
    path <- sharedPath("vendor", "objects", "visium_squidpy_tiny.h5ad")
    SingleCellExperiment::SingleCellExperiment(
        list(X = readCompressed(path, "X", c("var/_index", "obs/_index"))),
        reducedDims = list(spatial = t(rhdf5::h5read(path, "obsm/spatial")))
    )
}

VENDOR_OBJECTS <- list(
    spaceRanger = vendorVisium, xenium = vendorXenium, annData = vendorAnnData,
    artefact = function() {
        vendorObject("spe_visium_dlpfc_artifact.rda", "DLPFC_artifact")
    },
    logcounts = function() {
        vendorObject("spe_seqfish_logcounts_only.rda", "spe")
    },
    visiumV1 = function() vendorObject("seurat_visiumv1_anterior1.rds"),
    merscope = function() vendorObject("seurat_fov_merscope_two_fovs.rds"),
    slideSeq = function() vendorObject("seurat_slideseq.rda", "vesalius"),
    cosMx = function() vendorObject("seurat_cosmx.rda", "CosMx_subset"),
    twoImages5 = function() vendorObject("seurat_visium_tiny_two_images.rds"),
    maldi5 = function() vendorObject("seurat5_fov_maldi_bladder.rds")
)
