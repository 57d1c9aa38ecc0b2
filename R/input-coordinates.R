# Where each cell is, which sample it is from, and whether it is in the tissue.

# Columns that hold coordinates when none are named, the most specific first.
.AXES <- list(
    c("pxl_col_in_fullres", "pxl_row_in_fullres"),
    c("x_centroid", "y_centroid", "z_centroid"),
    c("center_x", "center_y", "center_z"),
    c("centerx_global_px", "centery_global_px"),
    c("imagecol", "imagerow"),
    c("sdimx", "sdimy", "sdimz"),
    c("x", "y", "z"),
    c("array_col", "array_row"),
    c("col", "row")
)

# Over all cells of x: `coords` (NA where missing), `sample` (a factor), and
# the flags `located` and `inTissue`.
.readCoordinates <- function(x, coords = NULL, sample = NULL) {
    container <- .container(x)
    own <- container$positions()
    coords <- .findCoordinates(container, own, coords)
    if (is.null(coords)) {
        .abort(
            "'x' has no coordinates; give 'coords' as a matrix with a row for ",
            "each cell, or as the names of two or three columns of 'x'."
        )
    }
    coords <- .checkCoordinates(coords, container$n)
    inTissue <- rep(TRUE, container$n)
    inTissue[.isFalse(own$inTissue)] <- FALSE
    inTissue[.isFalse(container$columns[["in_tissue"]])] <- FALSE
    list(
        coords = coords,
        sample = .readSamples(container, sample, own),
        located = is.finite(rowSums(coords * 0)),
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
    for (axes in .AXES) {
        found <- columns[match(axes, tolower(columns))]
        if (!anyNA(found[1:2])) {
            return(.namedCoordinates(container, own, found[!is.na(found)]))
        }
    }
    spatial <- grep("^(x_)?spatial$", container$dimreds, TRUE, value = TRUE)
    if (length(spatial)) container$dimred(spatial[[1L]])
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
            "The coordinates are not all numbers; convert them with ",
            "as.numeric(), or name other columns in 'coords'."
        )
    }
    if (ncol(coords) == 3L && all(is.na(coords[, 3L]))) {
        coords <- coords[, 1:2, drop = FALSE]
    }
    coords
}

# A double matrix without row names, or NULL if `table` holds anything else.
.numericMatrix <- function(table) {
    if (is.data.frame(table) || methods::is(table, "DataFrame")) {
        columns <- as.list(table)
        usable <- function(v) {
            is.null(dim(v)) && (is.numeric(v) || all(is.na(v)))
        }
        if (!all(vapply(columns, usable, NA))) {
            return(NULL)
        }
        table <- do.call(cbind, lapply(columns, as.numeric))
    }
    table <- as.matrix(table)
    if (!is.numeric(table)) {
        return(NULL)
    }
    storage.mode(table) <- "double"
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
