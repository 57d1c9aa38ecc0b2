# The user's marks, found in the files.

# 'known' as a 'column' of the files, a 'vector' over all cells, or a 'table'
# with all the 'names' in it that could be a cell's.
.fileKnown <- function(known) {
    if (.isPath(known, list())) {
        known <- .readLabelFile(known)
    }
    if (length(.columnName(known)) && is.null(names(known))) {
        return(list(column = known))
    }
    if (is.null(dim(known)) && !is.null(names(known))) {
        known <- list2DF(list(cell = names(known), label = unname(known)))
    }
    if (is.null(dim(known))) {
        return(list(vector = known))
    }
    text <- unlist(lapply(.tableColumns(known), .tableText), use.names = FALSE)
    list(table = known, names = sort(unique(text), method = "radix"))
}

# The 'rows' of a file's used cells that may be marked, with their 'labels' or
# their 'cell' names and 'sample'. 'samples' is NA for unused cells.
.surveyMarks <- function(container, known, samples) {
    if (!is.null(known$names)) {
        aliases <- .cellAliases(container)
        listed <- lapply(
            aliases, function(x) x %in% known$names & !is.na(samples)
        )
        best <- which.max(vapply(listed, sum, 1L))
        # One more cell shows, in an error, what their names are like.
        rows <- union(which.max(!is.na(samples)), which(listed[[best]]))
        return(list(
            rows = rows, cell = aliases[[best]][rows], sample = samples[rows]
        ))
    }
    if (isTRUE(known$column %in% names(container$columns))) {
        labels <- .cleanLabels(.readLabels(container, known$column, "known"))
        rows <- which(!is.na(labels) & !is.na(samples))
        return(list(rows = rows, labels = labels[rows]))
    }
    list(unused = which(is.na(samples)))
}

# For each file, the 'rows' that are marked and their 'labels'; or NULL.
.atlasMarks <- function(known, surveys, atlas, verbose) {
    own <- lapply(surveys, `[[`, "marks")
    if (!sum(lengths(known))) {
        return(vector("list", length(own)))
    }
    if (!is.null(known$vector)) {
        own <- .splitMarks(known$vector, own, atlas)
    }
    rows <- lapply(own, `[[`, "rows")
    if (all(vapply(rows, is.null, NA))) {
        .abort("'known' names ", .quoted(known$column), ", which no file has.")
    }
    cells <- if (is.null(known$table)) {
        labels <- Filter(length, lapply(own, `[[`, "labels"))
        list(label = if (length(labels)) unlist(labels) else character())
    } else {
        samples <- Map(`[`, atlas$sampleCodes, lapply(own, `[[`, "sample"))
        list(
            cell = unlist(lapply(own, `[[`, "cell")),
            sample = factor(atlas$samples[unlist(samples)], atlas$samples)
        )
    }
    container <- .container(list2DF(cells))
    input <- list(
        used = seq_len(container$n), n = container$n, givenSample = cells$sample
    )
    labels <- if (is.null(known$table)) "label" else known$table
    labels <- .readKnown(container, labels, input, verbose)
    file <- factor(rep(seq_along(rows), lengths(rows)), seq_along(rows))
    Map(function(rows, labels) {
        list(rows = rows[!is.na(labels)], labels = labels[!is.na(labels)])
    }, rows, split(labels, file))
}

.splitMarks <- function(labels, own, atlas) {
    if (!is.atomic(labels) || length(labels) != sum(atlas$sizes)) {
        .abort(
            "'known' must be the name of a column, a table, or one label for ",
            "each of the ", .count(sum(atlas$sizes)), " cells of all files."
        )
    }
    labels <- .cleanLabels(labels)
    Map(function(own, size, end) {
        labels <- labels[(end - size + 1L):end]
        rows <- setdiff(which(!is.na(labels)), own$unused)
        list(rows = rows, labels = labels[rows])
    }, own, atlas$sizes, cumsum(atlas$sizes))
}

# The label of each of the 'sampled' cells, or NULL without 'marks'.
.marksAmong <- function(marks, sampled) {
    if (!is.null(marks[[1L]])) {
        unlist(Map(function(own, file) {
            own$labels[match(file$patches$used, own$rows)]
        }, marks, sampled))
    }
}
