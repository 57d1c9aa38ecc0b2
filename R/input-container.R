# One view of every kind of object that holds cells. A container is a list of:
#
#   n, names      the number of cells, and their names or NULL
#   barcodes      the given names, where 'names' replaces those that repeat
#   rows, files   of a result of bayscFiles(), each cell's row in the whole,
#                 and what finds it in the files
#   columns       a list-like table of per-cell annotations
#   positions()   the object's own `coords`, `sample` and `inTissue`, or NULLs,
#                 and whether the first axis is the image's rows: `transposed`,
#                 or y points up: `upward`
#   images()      if it can hold any, see .experimentImages()
#   experiments   a named list, the main one first, of lists with `assays()`
#                 (names), `get(assay)`, `features()`, `types()`, perhaps
#                 `symbols()` and `identifiers()` and, if it covers only some
#                 cells, `covers()`; and `derived` if it was not measured
#   useAll        TRUE if every experiment is a modality, whatever its name
#   features      of bare matrices, the number of rows
#   dimreds, dimred(name)   the names of the embeddings, and one of them
#   dimredOwner(name)       in Seurat, the experiment that one was made from
#   forgets       TRUE if joining objects drops their fits but not their columns
#   stored        a named list in which fits are kept
#   store(columns, stored)  the object with new columns and that list

.container <- function(x) {
    .requireOwner(x)
    if (inherits(x, "bayscContainer")) {
        return(x)
    }
    container <- if (is.data.frame(x)) {
        .frameContainer(x)
    } else if (methods::is(x, "SpatialExperiment")) {
        .spatialContainer(x)
    } else if (methods::is(x, "SingleCellExperiment")) {
        .experimentContainer(x)
    } else if (inherits(x, "Seurat")) {
        .seuratContainer(x)
    } else if (.isMatrix(x) || (is.list(x) && !is.object(x))) {
        .matrixContainer(x)
    } else {
        .abort(
            "'x' must be a SpatialExperiment, a SingleCellExperiment, a ",
            "Seurat object, a matrix or a list of matrices, not ",
            .quoted(class(x)[[1L]]), "."
        )
    }
    structure(container, class = "bayscContainer")
}

.requireOwner <- function(x) {
    owner <- if (isS4(x)) setdiff(attr(class(x), "package"), ".GlobalEnv")
    if (length(owner) && !requireNamespace(owner, quietly = TRUE)) {
        .abort(
            "'x' is an object of the package ", .quoted(owner), "; install ",
            "that to use it."
        )
    }
}

# A NULL among the 'values' removes its column.
.setColumns <- function(table, values) {
    for (name in names(values)) {
        table[[name]] <- values[[name]]
    }
    table
}

.hasFeatures <- function(container) {
    if (is.null(container$experiments)) {
        return(FALSE)
    }
    main <- container$experiments[[1L]]
    length(main$assays()) > 0L && nrow(main$get(main$assays()[[1L]])) > 0L
}

.requireData <- function(container) {
    if (is.null(container$experiments)) {
        .abort(
            "'x' is a data frame; give a matrix of features by cells instead, ",
            "or name its column of 'cellTypes'."
        )
    }
}

.isMatrix <- function(x) {
    length(dim(x)) == 2L && !is.list(x) && !methods::is(x, "Vector")
}

# Ends a message about an unknown name with the names that exist.
.choices <- function(names) {
    if (length(names)) {
        paste0("choose from ", .quoted(names, 10L), ".")
    } else {
        "it has none."
    }
}
