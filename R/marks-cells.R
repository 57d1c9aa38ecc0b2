# Puts marks on their own cells, or fails.

# The cells that marks are for. Their 'samples' are NA for those that cannot be
# marked. place() gives their .readCoordinates(), which names do not need. A
# list of other coordinates, by which a map may have named them, goes in
# 'fitted'.
.markTarget <- function(container, samples, place) {
    list(container = container, samples = samples, place = place)
}

# A factor with the label of every cell, or NA. The 'files' are those of
# .readMarkFiles(), and 'frame' has the 'pixelSize' and 'flip' of their image.
.labelsFromFiles <- function(files, target, frame = list()) {
    samples <- .cleanText(levels(target$samples))
    owners <- vapply(files, `[[`, "", "sample")
    # The files of a cohort may be given with some of its sections.
    wanted <- owners %in% c(samples, NA) | .isUnnamed(samples, owners)
    if (!any(wanted)) {
        .refuseSamples(owners, samples)
    }
    files <- files[wanted]
    drawn <- !vapply(files, function(file) is.null(file$outlines), NA)
    labels <- lapply(files[!drawn], function(file) {
        .labelsFromTable(file$table, target, file)
    })
    owners <- vapply(files[drawn], .ownerOf, "", samples)
    for (owner in unique(owners)) {
        cells <- which(samples[target$samples] == owner)
        own <- files[drawn][owners == owner]
        found <- .labelsFromOutlines(own, target, cells, frame)
        labels <- c(labels, list(found))
    }
    .joinLabels(labels, target)
}

.joinLabels <- function(labels, target) {
    at <- lapply(labels, function(own) which(!is.na(own)))
    labels <- unlist(unname(Map(`[`, labels, at)))
    at <- unlist(at, use.names = FALSE)
    .refuseTorn(at, labels, .cellAliases(target$container)[[1L]][at])
    labels[match(seq_len(target$container$n), at)]
}

# Whether the cells' one sample has no name, and the 'given' ones are one.
.isUnnamed <- function(samples, given) {
    identical(samples, levels(.asGroups(NULL, 1L))) &&
        length(unique(given[!is.na(given)])) <= 1L
}

.refuseSamples <- function(given, samples) {
    .abort(
        "The marks are of the samples ", .quoted(unique(given)), ", none of ",
        "which is in 'x'; give its cells their 'sample', or name the marks' ",
        "samples as it does: ", .quoted(samples), "."
    )
}

# The one of the 'samples' that a 'file' is named after.
.ownerOf <- function(file, samples) {
    if (length(samples) == 1L) {
        return(samples)
    }
    if (!is.na(file$sample)) {
        return(file$sample)
    }
    words <- function(text) paste0(" ", gsub("[^[:alnum:]]+", " ", text), " ")
    for (name in c(.fileStems(file$path), basename(dirname(file$path)))) {
        within <- vapply(words(samples), grepl, NA, words(name), fixed = TRUE)
        # A number in a file's name may count anything.
        within <- within & grepl("[[:alpha:]]", samples)
        found <- samples[within | samples == name]
        longest <- found[which.max(nchar(found))]
        parts <- vapply(words(found), grepl, NA, c(words(longest), "")[[1L]])
        if (all(length(found) > 0L, parts, !duplicated(words(found)))) {
            return(longest)
        }
    }
    .abort(
        "The marks in ", .quoted(file$path), " could be of any of the samples ",
        .quoted(samples), "; name each file by its sample, as in c(",
        encodeString(samples[[1L]], quote = "\""), " = path)."
    )
}

# The same from one .markTable(), which may be that of a 'file'.
.labelsFromTable <- function(table, target, file = NULL) {
    samples <- target$samples
    marks <- .markColumns(table, .cleanText(levels(samples)))
    if (is.null(marks$sample) && isTRUE(!is.na(file$sample))) {
        marks$sample <- rep(file$sample, length(marks$label))
    }
    tried <- lapply(table$cells, function(cell) {
        rows <- list2DF(c(list(cell = cell), Filter(length, marks)))
        .matchMarks(rows[!is.na(rows$label), , drop = FALSE], target)
    })
    best <- which.max(vapply(tried, function(x) sum(x$found), 1L))
    match <- tried[[best]]
    .refuseUnmatched(match, names(table$cells)[[best]], target)
    repeated <- match$repeated
    unplaced <- is.null(match$keyed) && nlevels(samples) > 1L
    if (all(length(repeated) > 0L, unplaced, !is.null(file$path))) {
        file$sample <- .ownerOf(file, .cleanText(levels(samples)))
        table$rest <- list(label = marks$label)
        return(.labelsFromTable(table, target, file))
    }
    if (length(repeated)) {
        .abort(
            "Several cells of 'x' are or were called ", .quoted(repeated[[1L]]),
            ", as when barcodes repeat between samples; ",
            if (is.null(match$keyed)) "add a column 'sample' to the marks, or ",
            "give the cells distinct names."
        )
    }
    .warnOfUnfound(match, table$headless)
    .refuseTorn(match$keys, match$marks$label, match$marks$cell)
    match$marks$label[match$row]
}

# The 'marks' that are of the target's samples, with their 'keys' and whether
# each was 'found'; each cell's 'row' among them; and the 'repeated' names.
.matchMarks <- function(marks, target) {
    samples <- target$samples
    keyed <- if (!is.null(marks$sample)) .samplesCalled(marks$sample, target)
    if (!is.null(keyed)) {
        marks <- marks[marks$sample %in% c(keyed, NA), , drop = FALSE]
    }
    aliases <- .aliasesLike(marks$cell, target)
    marks <- .inBinsOf(marks, aliases, samples)
    key <- function(cell, sample) {
        if (is.null(keyed)) cell else paste(sample, cell, sep = "\r")
    }
    keys <- key(marks$cell, marks$sample)
    found <- function(own) sum(keys %in% key(own, keyed))
    counts <- vapply(aliases, found, 1L)
    own <- aliases[[which.max(counts)]]
    # Without samples, a name that is there may yet be another cell's old one.
    named <- !.arePositions(marks$cell)
    if (named && any(is.null(keyed), max(counts) < nrow(marks))) {
        former <- .namesBeforeMerge(aliases, samples, marks$cell)
        own <- if (found(former) >= max(counts)) former else own
    }
    row <- match(key(own, keyed), keys, incomparables = NA)
    twice <- row[duplicated(row, incomparables = NA)]
    list(
        marks = marks, keys = keys, keyed = keyed, row = row,
        found = keys %in% keys[row[!is.na(row)]],
        # Cells at one position share its mark.
        repeated = if (named || is.null(keyed) && nlevels(samples) > 1L) {
            marks$cell[twice]
        }
    )
}

# The sample of each cell under the names that are 'given', or NULL if the cells
# are of one sample without a name.
.samplesCalled <- function(given, target) {
    columns <- target$container$columns
    named <- names(columns)[.matches(names(columns), .SECTION_COLUMNS)]
    samples <- target$samples
    for (own in c(list(samples), as.list(columns[named]))) {
        own <- .asGroups(own)
        names <- .cleanText(levels(own))
        if (any(names %in% given)) {
            return(names[own])
        }
    }
    if (!.isUnnamed(levels(samples), NULL)) {
        .refuseSamples(given[!is.na(given)], levels(samples))
    }
}

.refuseUnmatched <- function(match, header, target) {
    marks <- match$marks
    if (anyNA(marks$cell)) {
        .abort("The marks have a label without a cell's name; remove its row.")
    }
    own <- .cellAliases(target$container)[[1L]]
    if (nrow(marks) && !any(match$found)) {
        .abort(
            "The marks name no cell of 'x', whose cells are called like ",
            .quoted(utils::head(own, 2L)), "; they have names like ",
            .quoted(utils::head(marks$cell, 2L)), "."
        )
    }
    held <- unique(marks$sample[match$found])
    if (is.null(match$keyed) && length(held) > 1L) {
        .refuseSamples(held, levels(target$samples))
    }
    # read.csv() would have put dots in it, and an X before a number.
    start <- substr(sub("^X(?=[0-9])", "", header, perl = TRUE), 1L, 1L)
    if (header %in% c(own, make.names(own[startsWith(own, start)]))) {
        .abort(
            "The header of the marks is the cell ", .quoted(header), "; read ",
            "the table with 'header = FALSE', or give the path of its file."
        )
    }
}

.warnOfUnfound <- function(match, headless) {
    lost <- !match$found
    # The first row may be a header of any words, and bins may be off the
    # tissue.
    lost[headless & rownames(match$marks) == "1"] <- FALSE
    if (any(lost) && is.null(attr(match$marks, "moved"))) {
        .warn(
            .count(sum(lost)), " of the ", .count(length(lost)), " marked ",
            "cells are not in 'x', and are left out: ",
            .quoted(match$marks$cell[lost], 3L), "."
        )
    }
}

# Each of the 'keys' must have one of the 'labels'.
.refuseTorn <- function(keys, labels, names) {
    first <- labels[match(keys, keys)]
    torn <- which.max(first != labels)
    if (isTRUE(first[torn] != labels[torn])) {
        .abort(
            "The cell ", .quoted(names[[torn]]), " is marked as both ",
            .quoted(first[torn]), " and ", .quoted(labels[torn]), "; give it ",
            "one label or, if the marks are of different samples, say which."
        )
    }
}
