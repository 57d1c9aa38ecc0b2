# Recognises the fitted cells after an object was subset, reordered or joined.
#
# No single mark will do: sections share barcodes, positions and default sample
# names, and users rename cells and move coordinates. A checksum of each cell's
# counts is the witness that lets any one of those change.

# What to keep in a fit: the cells' marks, and how to read them again.
.identifyCells <- function(container, coords, sample) {
    recipe <- list(
        coords = if (is.character(coords)) coords,
        sample = if (is.character(sample) && length(sample) == 1L) sample,
        witness = .chooseWitness(container)
    )
    list(recipe = recipe, marks = .readMarks(container, recipe))
}

# For each cell now in x, its index among the fitted cells.
.matchCells <- function(cells, x) {
    index <- .followCells(cells, x)
    if (is.null(index)) {
        .abort(
            "The cells of 'x' cannot be matched with those of the fit, as ",
            "some are new, changed or indistinguishable; use the object that ",
            "was fitted, or run baysc() again."
        )
    }
    index
}

.followCells <- function(cells, x) {
    force(cells)
    now <- .readMarks(.container(x), cells$recipe)
    shared <- intersect(names(cells$marks), names(now))
    witnessed <- "checksum" %in% shared
    if (witnessed && identical(cells$marks, now)) {
        return(seq_along(now$checksum))
    }
    for (marks in .sufficientMarks(shared)) {
        index <- .matchRows(now[marks], cells$marks[marks])
        # Without a witness, a repeat may be another section's cell.
        if (!is.null(index) && (witnessed || !anyDuplicated(index))) {
            return(index)
        }
    }
    NULL
}

# The sets of marks that identify a cell, from the strictest down.
.sufficientMarks <- function(shared) {
    sets <- list(shared)
    if ("checksum" %in% shared) {
        doubted <- list(
            "sample", "name", "position", c("sample", "name"),
            c("sample", "position")
        )
        sets <- c(sets, lapply(doubted, setdiff, x = shared))
    }
    Filter(function(set) any(c("name", "position") %in% set), unique(sets))
}

# The one row of `table` that equals each row of `rows`, or NULL. Both are
# lists of vectors or matrices.
.matchRows <- function(rows, table) {
    columnsOf <- function(marks) {
        unlist(lapply(marks, function(mark) {
            if (is.matrix(mark)) asplit(mark, 2L) else list(mark)
        }), recursive = FALSE)
    }
    rows <- columnsOf(rows)
    table <- columnsOf(table)
    if (length(rows) != length(table)) {
        return(NULL)
    }
    # Each row's code is the first row of `table` that is equal to it so far.
    size <- as.numeric(length(table[[1L]]))
    index <- own <- 0
    for (i in seq_along(table)) {
        codes <- own * size + match(table[[i]], table[[i]])
        index <- match(index * size + match(rows[[i]], table[[i]]), codes)
        own <- match(codes, codes)
    }
    if (!anyNA(index) && all(tabulate(own, size)[index] == 1L)) index
}

# The marks that the object still has.
.readMarks <- function(container, recipe) {
    own <- container$positions()
    unlessGone <- function(mark) tryCatch(mark, bayscError = function(e) NULL)
    sample <- unlessGone(.findSample(container, own, recipe$sample))
    marks <- list(
        name = container$names,
        position = unlessGone(unname(.checkCoordinates(
            .findCoordinates(container, own, recipe$coords), container$n
        ))),
        sample = if (!is.null(sample)) .asGroups(sample),
        checksum = unlessGone(.checksums(container, recipe$witness))
    )
    Filter(Negate(is.null), marks)
}
