# Plain matrices as containers, and the data frame that holds their results.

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
        store = function(results, stored) {
            frame <- structure(list(), class = "data.frame", row.names = cells)
            .frameContainer(frame)$store(results, stored)
        }
    )
}

.checkMatrices <- function(x) {
    if (!length(x) || !all(vapply(x, .isMatrix, NA))) {
        .abort("A list in 'x' must hold only matrices of features by cells.")
    }
    if (length(x) == 1L && is.null(names(x))) {
        names(x) <- "main"
    }
    given <- names(x)[!is.na(names(x)) & nzchar(names(x))]
    if (length(unique(given)) < length(x)) {
        .abort(
            "The matrices in 'x' need distinct names that say what they ",
            "hold, as in list(RNA = , ADT = )."
        )
    }
    cells <- Filter(Negate(is.null), lapply(x, colnames))
    if (length(unique(lapply(x, ncol))) > 1L || length(unique(cells)) > 1L) {
        .abort(
            "The matrices in 'x' differ in their columns; give each the same ",
            "cells in the same order."
        )
    }
    x
}

.frameContainer <- function(x) {
    # Automatic row names say nothing of which cell a row is.
    cells <- attr(x, "row.names")
    if (!is.character(cells)) {
        cells <- NULL
    }
    list(
        n = nrow(x),
        names = cells,
        columns = x,
        positions = function() list(),
        stored = if (.holdsOwnRows(x, cells)) attr(x, "baysc")$fits,
        store = function(results, stored) {
            x <- .setColumns(x, results)
            if (is.null(cells)) {
                cells <- as.character(seq_len(nrow(x)))
                x <- structure(x, row.names = cells)
            }
            attr(x, "baysc") <- list(
                fits = stored, cells = cells,
                scores = Filter(is.double, results)
            )
            x
        }
    )
}

# rbind() gives the first frame's attributes to the rows of all the others.
.holdsOwnRows <- function(x, cells) {
    kept <- attr(x, "baysc")
    rows <- match(cells, kept$cells)
    same <- function(name) identical(x[[name]], kept$scores[[name]][rows])
    all(vapply(names(kept$scores), same, NA))
}
