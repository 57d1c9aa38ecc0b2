# Recognises the fitted cells after an object was subset, reordered or joined.
#
# No single key will do: sections share barcodes, positions and default sample
# names, and users rename cells and move coordinates. A checksum of each cell's
# counts is the witness that lets any one of those change.

# What a fit keeps: the cells' keys, as 'marks', and how to read them again.
.identifyCells <- function(container, coords, sample) {
    recipe <- list(
        coords = if (is.character(coords)) coords,
        sample = .columnName(sample),
        witness = .chooseWitness(container)
    )
    list(recipe = recipe, marks = .readKeys(container, recipe))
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

# The same, or NULL. If `strict`, no key may have changed.
.followCells <- function(cells, x, strict = FALSE) {
    if (!is.null(cells$marks$row)) {
        return(.container(x)$rows)
    }
    now <- .readKeys(.container(x), cells$recipe)
    shared <- intersect(names(cells$marks), names(now))
    witnessed <- "checksum" %in% shared
    if (witnessed && identical(cells$marks, now)) {
        return(seq_along(now$checksum))
    }
    # Empty cells look alike in every section, so they vouch for nothing.
    strict <- strict || isTRUE(all(now$checksum == 0))
    .matchKeys(now[shared], cells$marks[shared], witnessed && !strict)
}

.matchKeys <- function(now, fitted, witnessed) {
    for (keys in .sufficientKeys(names(now), witnessed)) {
        index <- .matchRows(now[keys], fitted[keys])
        # Without a witness, a repeat may be another section's cell.
        if (!is.null(index) && (witnessed || !anyDuplicated(index))) {
            return(index)
        }
    }
    NULL
}

# The sets of keys that identify a cell, from the strictest down.
.sufficientKeys <- function(shared, witnessed) {
    sets <- list(shared)
    if (witnessed) {
        doubted <- list(
            "sample", "name", "position", c("sample", "name"),
            c("sample", "position")
        )
        sets <- c(sets, lapply(doubted, setdiff, x = shared))
    }
    Filter(function(set) any(c("name", "position") %in% set), unique(sets))
}

# The one cell of `table` whose keys equal those of each of `rows`, or NULL.
.matchRows <- function(rows, table) {
    # A subset keeps its factor's labels but not its codes.
    if (!is.null(table$sample)) {
        known <- match(levels(rows$sample), levels(table$sample), nomatch = 0L)
        rows$sample <- known[rows$sample]
        table$sample <- as.integer(table$sample)
    }
    if (!is.null(table$name)) {
        rows$name <- match(rows$name, table$name, nomatch = 0L)
        table$name <- match(table$name, table$name)
    }
    rows <- do.call(cbind, rows)
    table <- do.call(cbind, table)
    if (ncol(rows) != ncol(table)) {
        return(NULL)
    }
    # Sorting brings equal rows together, those of `table` first.
    columns <- lapply(seq_len(ncol(table)), function(i) {
        column <- c(table[, i], rows[, i])
        replace(column, is.na(column), Inf)
    })
    sorted <- do.call(order, c(columns, method = "radix"))
    opens <- Reduce(`|`, lapply(columns, function(column) {
        column <- column[sorted]
        c(TRUE, column[-1L] != column[-length(column)])
    }))
    group <- integer(length(sorted))
    group[sorted] <- cumsum(opens)
    fitted <- seq_len(nrow(table))
    if (all(tabulate(group[fitted], length(group))[group[-fitted]] == 1L)) {
        sorted[opens][group[-fitted]]
    }
}

# The keys that the object still has.
.readKeys <- function(container, recipe) {
    own <- container$positions()
    unlessGone <- function(key) tryCatch(key, bayscError = function(e) NULL)
    sample <- unlessGone(.findSample(container, own, recipe$sample))
    keys <- list(
        name = container$names,
        position = unlessGone(unname(.checkCoordinates(
            .findCoordinates(container, own, recipe$coords), container$n
        ))),
        sample = if (!is.null(sample)) .asGroups(sample),
        checksum = unlessGone(.checksums(container, recipe$witness))
    )
    Filter(Negate(is.null), keys)
}
