# Where each cell is, which sample it is from, and whether it is in the tissue.

# Over all cells of x: `coords` (NA where missing), `sample` (a factor), and
# the flags `located` and `inTissue`. A `note` says what was left out,
# `transposed` whether the first axis is the one that a picture draws downwards,
# and `upward` whether a picture draws y upwards.
.readCoordinates <- function(x, coords = NULL, sample = NULL) {
    container <- .container(x)
    own <- container$positions()
    chosen <- is.character(coords) && is.null(dim(coords))
    given <- !is.null(coords)
    coords <- .findCoordinates(container, own, coords)
    if (is.null(coords)) {
        .abort(
            "'x' has no coordinates; give 'coords' as a matrix with a row for ",
            "each cell, or as the names of two or three columns of 'x'."
        )
    }
    .refuseTransposed(container, coords)
    other <- if (!chosen && length(dim(coords)) == 2L) .otherColumns(coords)
    note <- NULL
    if (length(other)) {
        names <- c(colnames(coords), seq_len(ncol(coords)))[other]
        note <- paste0(
            "Leaving the column ", .quoted(names), " out of the coordinates, ",
            "because it is not an axis."
        )
        coords <- coords[, -other, drop = FALSE]
    }
    coords <- .checkCoordinates(coords, container$n)
    axes <- c(colnames(coords), "", "")
    transposed <- .matches(axes[[1L]], "(^|[_.]|image)row") || (!given && (
        isTRUE(own$transposed) || identical(
            .findAxes(axes, .AXES)[seq_len(2L)], axes[2:1]
        )
    ))
    inTissue <- rep(TRUE, container$n)
    inTissue[.isFalse(own$inTissue)] <- FALSE
    inTissue[.isFalse(container$columns[["in_tissue"]])] <- FALSE
    list(
        coords = coords, note = note, transposed = transposed,
        upward = isTRUE(own$upward) && !given,
        sample = .readSamples(container, sample, own),
        located = if (is.finite(sum(coords))) {
            rep(TRUE, container$n)
        } else {
            is.finite(rowSums(coords * 0))
        },
        inTissue = inTissue
    )
}

.findCoordinates <- function(container, own, coords) {
    if (is.character(coords) && is.null(dim(coords))) {
        return(.namedCoordinates(container, own, coords))
    }
    if (!is.null(coords)) {
        return(.checkRowOrder(coords, container$names))
    }
    if (!is.null(own$coords)) {
        return(own$coords)
    }
    columns <- names(container$columns)
    spatial <- grep("^(x_)?spatial$", container$dimreds, TRUE, value = TRUE)
    found <- .findAxes(columns, c(.AXES, if (!length(spatial)) .INDEX_AXES))
    if (length(found)) {
        .namedCoordinates(container, own, found)
    } else if (length(spatial)) {
        container$dimred(spatial[[1L]])
    }
}

.refuseTransposed <- function(container, coords) {
    if (is.null(container$features)) {
        return(invisible())
    }
    rows <- container$experiments[[1L]]$features()
    named <- !is.null(rows) && identical(rows, rownames(coords)) &&
        !identical(rows, container$names) && is.null(.asNumbers(rows))
    if (NROW(coords) == container$features &&
        (NROW(coords) != container$n || named)) {
        .abort(
            "'coords' has a row for each row of 'x', which must be features ",
            "by cells; transpose it with t()."
        )
    }
}

.namedCoordinates <- function(container, own, names) {
    if (length(names) == 1L && names %in% container$dimreds) {
        return(container$dimred(names))
    }
    known <- c(colnames(own$coords), names(container$columns))
    if (!all(names %in% known)) {
        .abort(
            "'coords' names ", .quoted(setdiff(names, known)),
            ", which is not a column of 'x'; ", .choices(known)
        )
    }
    if (anyDuplicated(names)) {
        .abort("'coords' names a column twice; name each axis once.")
    }
    axes <- lapply(stats::setNames(nm = names), function(name) {
        if (name %in% colnames(own$coords)) {
            own$coords[, name]
        } else {
            container$columns[[name]]
        }
    })
    structure(axes, class = "data.frame", row.names = c(NA, -container$n))
}

# Rows are paired with cells by position, so names must not say otherwise.
.checkRowOrder <- function(coords, cells) {
    rows <- if (is.data.frame(coords)) {
        attr(coords, "row.names")
    } else {
        rownames(coords)
    }
    if (is.character(rows) && !identical(rows, cells) &&
        length(rows) == length(cells) && setequal(rows, cells)) {
        .abort(
            "The rows of 'coords' name the cells of 'x' in another order; ",
            "reorder them, as in coords[colnames(x), ]."
        )
    }
    coords
}

.checkCoordinates <- function(coords, n) {
    if (length(dim(coords)) != 2L || !ncol(coords) %in% 2:3) {
        .abort(
            "The coordinates must have two or three columns; give 'coords' ",
            "as such a matrix, or as the names of that many columns of 'x'."
        )
    }
    if (nrow(coords) != n) {
        .abort(
            "'coords' has ", .count(nrow(coords)), " rows for ", .count(n),
            " cells; give one row for each cell (each column of 'x')."
        )
    }
    coords <- .numericMatrix(coords)
    if (is.null(coords)) {
        .abort(
            "The coordinates are not all numbers; correct or remove the text ",
            "among them, or name other columns in 'coords'."
        )
    }
    if (ncol(coords) == 3L && all(is.na(coords[, 3L]))) {
        coords <- coords[, seq_len(2L), drop = FALSE]
    }
    coords
}

# A double matrix without row names, or NULL if `table` holds anything else.
.numericMatrix <- function(table) {
    if (is.data.frame(table) || methods::is(table, "DataFrame")) {
        columns <- lapply(as.list(table), function(values) {
            if (is.null(dim(values))) .asNumbers(values)
        })
        if (any(vapply(columns, is.null, NA))) {
            return(NULL)
        }
        table <- do.call(cbind, columns)
    }
    if (inherits(table, "integer64")) {
        table <- .fromInteger64(table)
    }
    table <- as.matrix(table)
    if (is.character(table) && !is.null(.asNumbers(table))) {
        table <- array(.asNumbers(table), dim(table), dimnames(table))
    }
    if (!is.numeric(table)) {
        return(NULL)
    }
    if (!is.double(table)) {
        storage.mode(table) <- "double"
    }
    if (!is.null(rownames(table))) {
        rownames(table) <- NULL
    }
    table
}

# Which flags are false, whether they are logical, numbers or text.
.isFalse <- function(flags) {
    if (is.logical(flags) || is.numeric(flags)) {
        which(flags == 0)
    } else {
        which(as.character(flags) %in% c("0", "FALSE", "False", "false"))
    }
}
