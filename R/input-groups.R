# Samples and batches: labels that divide the cells into groups.

.findSample <- function(container, own, sample) {
    if (!is.null(sample)) {
        .readLabels(container, sample, "sample")
    } else if (!is.null(own$sample)) {
        own$sample
    } else {
        container$columns[["sample_id"]]
    }
}

# The sample of every cell, as a factor.
.readSamples <- function(container, sample, own = container$positions()) {
    .asGroups(.findSample(container, own, sample), container$n)
}

# The batches of the cells in use, whose `samples` they are by default.
.readBatches <- function(container, batch, samples, used) {
    if (is.null(batch)) {
        samples
    } else if (isFALSE(batch)) {
        .asGroups(NULL, length(used))
    } else {
        .usedGroups(.readLabels(container, batch, "batch"), used, "batch")
    }
}

# `labels` is the name of a column, or one label for each cell.
.readLabels <- function(container, labels, argument) {
    if (is.character(labels) && length(labels) == 1L) {
        if (!labels %in% names(container$columns)) {
            .abort(
                "'", argument, "' names ", .quoted(labels), ", which is not ",
                "a column of 'x'; ", .choices(names(container$columns))
            )
        }
        labels <- container$columns[[labels]]
    }
    if (methods::is(labels, "Rle")) {
        labels <- S4Vectors::decode(labels)
    }
    if (!is.atomic(labels) || length(labels) != container$n) {
        .abort(
            "'", argument, "' must be the name of a column of labels, or one ",
            "label for each of the ", .count(container$n), " cells."
        )
    }
    .inOrderOf(labels, container$names, argument)
}

# 'values' that are named after 'things' are put in their order. Other names,
# such as a lookup leaves, say nothing of it.
.inOrderOf <- function(values, things, argument) {
    given <- names(values)
    if (is.null(given) || identical(given, things) || anyDuplicated(given)) {
        return(values)
    }
    at <- match(things, given)
    if (all(is.na(at))) {
        return(values)
    }
    if (anyNA(at) || anyDuplicated(at)) {
        .abort(
            "'", argument, "' has names, but none for ",
            .quoted(things[is.na(at) | duplicated(at)], 3L), "; give each its ",
            "own value, or remove the names."
        )
    }
    values[at]
}

# A factor without unused levels. New levels follow the order of appearance,
# which no locale can change.
.asGroups <- function(labels, n = length(labels)) {
    if (is.null(labels)) {
        return(.coded(rep(1L, n), "sample01"))
    }
    if (is.factor(labels)) {
        present <- tabulate(labels, nlevels(labels)) > 0L
        levels <- levels(labels)[present]
        plain <- list(levels = make.unique(levels), class = "factor")
        if (identical(attributes(labels), plain)) {
            return(labels)
        }
        codes <- cumsum(present)[labels]
    } else {
        # Cells mostly come a sample after another, and text is slow to match.
        runs <- if (is.character(labels)) S4Vectors::Rle(as.vector(labels))
        values <- if (is.null(runs)) labels else S4Vectors::runValue(runs)
        levels <- unique(values[!is.na(values)])
        codes <- match(values, levels)
        if (!is.null(runs)) {
            codes <- rep.int(codes, S4Vectors::runLength(runs))
        }
    }
    .coded(codes, make.unique(as.character(levels)))
}

# The groups of the cells in use, each of which must have one.
.usedGroups <- function(labels, used, argument) {
    groups <- .asGroups(.among(labels, used))
    if (anyNA(groups)) {
        .abort(
            "'", argument, "' is missing for ", .count(sum(is.na(groups))),
            " cells; label them or remove them."
        )
    }
    groups
}

# A group for each pair of values that two factors take together.
.crossed <- function(outer, inner) {
    .asGroups(as.integer(outer) + nlevels(outer) * as.numeric(inner))
}

# table() of two factors, of the cells that are 'kept', without its overhead.
.crossCounts <- function(rows, columns, kept = TRUE) {
    both <- as.integer(rows) + nlevels(rows) * (as.integer(columns) - 1L)
    size <- c(nlevels(rows), nlevels(columns))
    array(tabulate(both[kept], prod(size)), size)
}

# factor() would match every code as text.
.coded <- function(codes, levels) {
    attributes(codes) <- list(levels = levels, class = "factor")
    codes
}

# Codes from 1 to 'count' as a factor.
.numbered <- function(codes, count = max(codes)) {
    .coded(codes, as.character(seq_len(count)))
}

# The 'values' of the 'used' cells, without a copy if those are all.
.among <- function(values, used) {
    whole <- length(used) == length(values) &&
        isFALSE(is.unsorted(used, strictly = TRUE))
    if (whole) values else values[used]
}
