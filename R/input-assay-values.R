# The class of an assay's matrix, and whether its values are logarithms.

# Leaves alone the classes that are read in place.
.asCounts <- function(values, source) {
    if (inherits(values, c("data.frame", "DataFrame"))) {
        values <- as.matrix(values)
    }
    if (inherits(values, c("IterableMatrix", "bayscLayers"))) {
        return(values)
    }
    values <- .fromInteger64(values)
    type <- if (methods::is(values, "DelayedArray")) {
        DelayedArray::type(values)
    } else if (is.array(values)) {
        typeof(values)
    }
    if (length(dim(values)) != 2L ||
        !all(type %in% c("double", "integer", "logical"))) {
        .abort(
            "The ", source, " is not a matrix of numbers; convert it, or ",
            "choose another with 'assay'."
        )
    }
    if (is.null(type) || (is.array(values) && type == "logical")) {
        values <- .asSparse(values)
    }
    values
}

# bit64 keeps an integer's bits in a double, where they read as a number below
# 1e-300. Matrices often lose the class that says so.
.fromInteger64 <- function(values) {
    if (methods::is(values, "dgCMatrix")) {
        decoded <- .fromInteger64(values@x)
        if (!identical(utils::head(decoded, 1e3), utils::head(values@x, 1e3))) {
            values@x <- decoded
        }
        return(values)
    }
    if (!is.double(values) || isS4(values)) {
        return(values)
    }
    first <- .subset(values, seq_len(min(length(values), 1e5)))
    tiny <- isTRUE(any(first > 0) && all(abs(first) < 1e-300))
    if (!tiny && !inherits(values, "integer64")) {
        return(values)
    }
    values <- unclass(values)
    values[] <- bit64::as.double.integer64(`class<-`(c(values), "integer64"))
    values
}

.asSparse <- function(values) {
    if (methods::is(values, "dgCMatrix")) {
        return(values)
    }
    if (is.array(values)) {
        values <- Matrix::Matrix(unclass(values), sparse = TRUE)
    }
    if (!methods::is(values, "Matrix")) {
        return(methods::as(values, "dgCMatrix"))
    }
    Reduce(methods::as, c("CsparseMatrix", "generalMatrix", "dMatrix"), values)
}

# 'intensities' in any unit may look like logarithms.
.isLogged <- function(values, assay, source, intensities = FALSE) {
    if (grepl("log", assay, ignore.case = TRUE, useBytes = TRUE)) {
        return(TRUE)
    }
    # Only values on a log scale can be negative.
    if (assay != "counts" &&
        isTRUE(any(.firstEntries(values, 200L)$value < 0))) {
        return(TRUE)
    }
    logged <- !(intensities && assay == "counts") && .looksLogged(values)
    if (logged && assay == "counts") {
        .warn(
            "The ", source, " looks log-normalised, but is used as counts; ",
            "give raw counts, or name the logged data, as in ",
            "assay = \"logcounts\". For metabolites, give ",
            "assay = c(Metabolite = \"counts\")."
        )
        return(FALSE)
    }
    logged
}

# Logarithms are small and fractional. So are rescaled counts, but a cell's
# values are then multiples of its smallest.
.looksLogged <- function(values, cells = 200L, largest = 20) {
    entries <- .firstEntries(values, cells)
    positive <- is.finite(entries$value) & entries$value > 0
    value <- entries$value[positive]
    fractional <- function(v) mean(abs(v - round(v)) > 1e-3) > 0.05
    length(value) > 0L && max(value) <= largest && fractional(value) &&
        isTRUE(fractional(
            value / stats::ave(value, entries$cell[positive], FUN = min)
        ))
}

# The stored values of a few cells, and the cell of each.
.firstEntries <- function(values, cells) {
    if (methods::is(values, "dgCMatrix")) {
        ends <- methods::slot(values, "p")
        empty <- if (isTRUE(ends[2L] > 0L)) 0L else findInterval(0L, ends) - 1L
        lengths <- diff(ends[seq(empty, min(empty + cells, ncol(values))) + 1L])
        return(list(
            value = methods::slot(values, "x")[seq_len(sum(lengths))],
            cell = rep(seq_along(lengths), lengths)
        ))
    }
    rows <- seq_len(min(nrow(values), 5000L))
    columns <- seq_len(min(ncol(values), cells))
    if (.isLazy(values)) {
        return(.firstEntries(.readBlock(values, rows, columns), cells))
    }
    block <- as.matrix(values[rows, columns, drop = FALSE])
    list(value = as.vector(block), cell = as.vector(col(block)))
}
