# Seurat's layers as one matrix. They may divide its cells, features or both.

# These features by these cells, with 0 where no layer has them. Layers on disk
# stay there.
.joinLayers <- function(layers, features, cells) {
    first <- layers[[1L]]
    if (length(layers) == 1L &&
        identical(unname(dimnames(first)), list(features, cells))) {
        return(first)
    }
    joined <- structure(class = "bayscLayers", list(
        layers = layers, names = list(features, cells),
        rows = lapply(layers, function(x) match(features, rownames(x))),
        columns = lapply(layers, function(x) match(cells, colnames(x)))
    ))
    .refuseOverlap(joined)
    if (any(vapply(layers, .isLazy, NA))) {
        return(joined)
    }
    .readLayers(joined, seq_along(features), seq_along(cells))
}

#' @export
dim.bayscLayers <- function(x) {
    lengths(x$names)
}

#' @export
dimnames.bayscLayers <- function(x) {
    x$names
}

.refuseOverlap <- function(joined) {
    meet <- function(places) {
        held <- lapply(places, function(at) which(!is.na(at)))
        members <- Matrix::sparseMatrix(
            unlist(held), rep(seq_along(held), lengths(held)),
            x = 1, dims = c(length(places[[1L]]), length(held))
        )
        as.matrix(Matrix::crossprod(members)) > 0
    }
    clash <- rowSums(meet(joined$rows) & meet(joined$columns)) > 1L
    if (any(clash)) {
        .abort(
            "The layers ", .quoted(names(joined$layers)[clash]), " hold the ",
            "same features of the same cells; name one in 'assay', or remove ",
            "the others."
        )
    }
}

.readLayers <- function(joined, rows, columns) {
    # A matrix that moves each of a part's rows to its place among 'size'.
    placing <- function(places, size) {
        Matrix::sparseMatrix(
            places, seq_along(places),
            x = 1, dims = c(size, length(places))
        )
    }
    places <- lapply(joined$columns, function(at) which(!is.na(at[columns])))
    parts <- Map(function(layer, from, at, place) {
        held <- which(!is.na(from[rows]))
        if (!length(held) || !length(place)) {
            none <- placing(integer(), length(place))
            return(placing(integer(), length(rows)) %*% Matrix::t(none))
        }
        part <- .readBlock(layer, from[rows][held], at[columns][place])
        whole <- length(held) == length(rows)
        if (whole) part else placing(held, length(rows)) %*% part
    }, joined$layers, joined$rows, joined$columns, places)
    side <- do.call(cbind, unname(parts))
    ordering <- placing(unlist(places), length(columns))
    .asSparse(Matrix::tcrossprod(side, ordering))
}
