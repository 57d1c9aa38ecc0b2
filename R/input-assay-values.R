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

# Counts that are 'trusted', as intensities or as the user's own choice, may
# look like logarithms without being so.
.isLogged <- function(values, assay, source, trusted = FALSE) {
    if (.hasWord(assay, "r?log(?![io])")) {
        return(TRUE)
    }
    entries <- .firstEntries(values, 200L)
    if (assay != "counts") {
        # Only values on a log scale can be negative.
        return(isTRUE(any(entries$value < 0)) || .looksLogged(entries))
    }
    if (!.looksLogged(entries)) {
        return(FALSE)
    }
    undone <- lapply(c(exp(1), 2, 10), function(base) {
        replace(entries, "value", list(base^entries$value - 1))
    })
    if (any(vapply(undone, .areMultiples, NA))) {
        return(TRUE)
    }
    # Intensities are small and fractional too, but seldom zero.
    if (!trusted && mean(entries$value > 0) * entries$stored < 0.5) {
        .abort(
            "The ", source, " has small fractions, which may be counts or ",
            "their logarithms; give assay = \"counts\" if they are counts, or ",
            "else call the assay \"logcounts\" and give that as 'assay'."
        )
    }
    FALSE
}

# Logarithms are small and fractional. So are rescaled counts.
.looksLogged <- function(entries, largest = 20) {
    value <- entries$value[is.finite(entries$value) & entries$value > 0]
    length(value) > 0L && max(value) <= largest && !.areWhole(value) &&
        !.areMultiples(entries)
}

# Whether each cell's values are multiples of its smallest, as counts are after
# any scaling.
.areMultiples <- function(entries) {
    positive <- is.finite(entries$value) & entries$value > 0
    value <- entries$value[positive]
    .areWhole(value / stats::ave(value, entries$cell[positive], FUN = min))
}

.areWhole <- function(values) {
    !isTRUE(mean(abs(values - round(values)) > 1e-3) > 0.05)
}

# The stored values of a few cells, the cell of each, and the share 'stored'.
.firstEntries <- function(values, cells) {
    if (methods::is(values, "dgCMatrix")) {
        ends <- methods::slot(values, "p")
        empty <- if (isTRUE(ends[2L] > 0L)) 0L else findInterval(0L, ends) - 1L
        lengths <- diff(ends[seq(empty, min(empty + cells, ncol(values))) + 1L])
        return(list(
            value = methods::slot(values, "x")[seq_len(sum(lengths))],
            cell = rep(seq_along(lengths), lengths),
            stored = mean(lengths) / nrow(values)
        ))
    }
    rows <- seq_len(min(nrow(values), 5000L))
    columns <- seq_len(min(ncol(values), cells))
    if (.isLazy(values)) {
        return(.firstEntries(.readBlock(values, rows, columns), cells))
    }
    block <- as.matrix(values[rows, columns, drop = FALSE])
    list(value = as.vector(block), cell = as.vector(col(block)), stored = 1)
}
