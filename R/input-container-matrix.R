# Plain matrices as containers. Their results are a data frame.

.matrixContainer <- function(x) {
    matrices <- .checkMatrices(if (is.list(x)) x else list(main = x))
    n <- ncol(matrices[[1L]])
    cells <- colnames(matrices[[1L]])
    if (is.null(cells) || anyNA(cells) || anyDuplicated(cells)) {
        cells <- as.character(seq_len(n))
    }
    list(
        n = n,
        names = cells,
        barcodes = colnames(matrices[[1L]]),
        positions = function() list(),
        experiments = lapply(matrices, function(values) {
            list(
                # A bare matrix is whichever of these the user says it is.
                assays = function() c("counts", "logcounts"),
                get = function(assay) values,
                features = function() rownames(values),
                types = function() NULL
            )
        }),
        useAll = TRUE,
        features = nrow(matrices[[1L]]),
        store = function(results, stored) {
            frame <- structure(list(), class = "data.frame", row.names = cells)
            .frameContainer(frame)$store(results, stored)
        }
    )
}

.checkMatrices <- function(x) {
    if (!length(x) || !all(vapply(x, .isMatrix, NA))) {
        .abort(
            "A list in 'x' must hold only matrices of features by cells. ",
            .JOIN_SECTIONS
        )
    }
    if (length(x) == 1L && is.null(names(x))) {
        names(x) <- "main"
    }
    given <- names(x)[!is.na(names(x)) & nzchar(names(x))]
    if (length(unique(given)) < length(x)) {
        .abort(
            "The matrices in 'x' need distinct names that say what they ",
            "hold, as in list(RNA = , ADT = ). ", .JOIN_SECTIONS
        )
    }
    cells <- Filter(Negate(is.null), lapply(x, colnames))
    if (length(unique(lapply(x, ncol))) > 1L || length(unique(cells)) > 1L) {
        .abort(
            "The matrices in 'x' differ in their columns; give each the same ",
            "cells in the same order. ", .JOIN_SECTIONS
        )
    }
    x
}

.JOIN_SECTIONS <- paste(
    "To fit several sections, join them with cbind() or merge(), and give",
    "each cell's section as 'sample'."
)
