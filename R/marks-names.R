# The names by which a viewer or a table may call the cells.

# How each viewer names a cell, before the "-1": for Loupe a spot, a bin or a
# segmented cell.
.VIEWER_NAMES <- c(
    loupe = "[ACGT]{14,}|s_[0-9]{3}um_[0-9]{5}_[0-9]{5}|cellid_[0-9]{9}",
    xenium = "(?<![a-z])[a-p]{8}"
)

# The pattern of a name that holds a viewer's, and its number. make.names()
# turns the hyphen into a dot.
.viewerPattern <- function(formats = names(.VIEWER_NAMES)) {
    names <- paste(.VIEWER_NAMES[formats], collapse = "|")
    paste0("^.*?(", names, ")[-.]([0-9]+).*$")
}

# Every set of names that the cells have, or else their numbers.
.cellAliases <- function(container, numbers = TRUE) {
    columns <- names(container$columns)
    columns <- columns[.matches(columns, .CELL_COLUMNS)]
    aliases <- c(
        list(container$barcodes, container$names),
        lapply(stats::setNames(nm = columns), function(name) {
            container$columns[[name]]
        })
    )
    # A fit numbers the rows of a data frame, and so does one of any subset.
    if (!numbers && is.null(container$experiments) &&
        !is.null(.asNumbers(container$names))) {
        aliases[2L] <- list(NULL)
    }
    aliases <- Filter(function(x) is.atomic(x) && length(x), aliases)
    if (numbers && !length(aliases)) {
        aliases <- list(seq_len(container$n))
    }
    lapply(aliases, function(x) if (is.character(x)) x else .cleanText(x))
}

# Names that find the cells again in any subset or order: their own if those
# differ within each sample of a .markTarget(), and otherwise their positions.
.lastingNames <- function(target) {
    members <- split(seq_along(target$samples), target$samples)
    own <- Find(function(names) {
        all(vapply(members, function(at) .areDistinct(names[at]), NA))
    }, .cellAliases(target$container, numbers = FALSE))
    if (is.null(own)) .positionNames(target$place()$coords) else own
}

.positionNames <- function(coords) {
    axes <- lapply(asplit(coords + 0, 2L), sprintf, fmt = "%.9g")
    do.call(paste, c("at", unname(axes)))
}

.arePositions <- function(names) {
    grepl("^at [-0-9]", names[1L])
}

# Those names of the cells of a .markTarget() that the 'given' ones may be.
.aliasesLike <- function(given, target) {
    own <- .cellAliases(target$container)
    if (.arePositions(given) && !.arePositions(own[[1L]])) {
        lapply(c(list(target$place()$coords), target$fitted), .positionNames)
    } else {
        own
    }
}

.areDistinct <- function(names) {
    length(names) > 0L && !anyNA(names) && all(nzchar(names)) &&
        !anyDuplicated(names)
}

# What the cells may have been called before their 'samples' were merged: a list
# of vectors, in which NA is a cell that was not called so.
.formerNames <- function(names, samples) {
    members <- split(seq_along(names), samples)
    # Where the text that all names of a sample share may end, at a separator.
    cuts <- lapply(members, function(at) {
        own <- names[at][!is.na(names[at])]
        longest <- max(nchar(own[1L]), 1L, na.rm = TRUE)
        starts <- substring(own[1L], 1L, seq_len(longest))
        ends <- substring(own[1L], rev(seq_len(longest)))
        shared <- function(parts, edge, has) {
            parts <- grep(edge, parts, value = TRUE)
            nchar(Filter(function(part) all(has(own, part)), parts))
        }
        expand.grid(
            start = c(0L, shared(starts, "[^[:alnum:]]$", startsWith)),
            end = c(0L, shared(ends, "^[^[:alnum:]]", endsWith))
        )[-1L, ]
    })
    cut <- lapply(seq_len(max(vapply(cuts, nrow, 1L), 0L)), function(row) {
        side <- function(name) {
            vapply(cuts, function(own) own[[name]][row], 1L)[samples]
        }
        substr(names, side("start") + 1L, nchar(names) - side("end"))
    })
    pattern <- .viewerPattern()
    viewer <- grepl(pattern, names[1L], perl = TRUE)
    c(list(names), cut, if (viewer) {
        list(sub(pattern, "\\1-1", names, perl = TRUE))
    })
}

# Of all .formerNames(), for each sample those that the 'given' names hold most.
.namesBeforeMerge <- function(aliases, samples, given) {
    samples <- addNA(samples, ifany = TRUE)
    best <- rep(NA_character_, length(samples))
    most <- numeric(nlevels(samples))
    for (names in unlist(lapply(aliases, .formerNames, samples), FALSE)) {
        found <- tabulate(samples[names %in% given], nlevels(samples))
        better <- (found > most)[samples]
        best[better] <- names[better]
        most <- pmax(most, found)
    }
    best
}

# Visium HD names a bin after its size, row and column.
.BIN_NAME <- "^.*s_([0-9]{3})um_([0-9]{5})_([0-9]{5}).*$"

.binField <- function(names, field) {
    as.numeric(sub(.BIN_NAME, paste0("\\", field), names, perl = TRUE))
}

# The 'marks' with those on bins moved to the size that the 'aliases' of the
# cells with 'samples' have. A
# bin takes the label of most of the marked bins that overlap its centre, or
# whose centres it holds.
.inBinsOf <- function(marks, aliases, samples) {
    own <- vapply(aliases, `[[`, "", which.max(!is.na(samples)))
    own <- grep(.BIN_NAME, own, value = TRUE)
    areBins <- function(names) all(grepl(.BIN_NAME, names, perl = TRUE))
    if (!areBins(marks$cell[1L]) || !areBins(own[1L]) || !areBins(marks$cell)) {
        return(marks)
    }
    size <- .binField(own[1L], 1L)
    ratio <- .binField(marks$cell, 1L) / size
    if (all(ratio == 1)) {
        return(marks)
    }
    # The first and last bin along each axis.
    spans <- lapply(2:3, function(field) {
        at <- .binField(marks$cell, field)
        first <- ifelse(ratio < 1, floor((at + 0.5) * ratio), round(at * ratio))
        cbind(first, ifelse(ratio < 1, 1, round((at + 1) * ratio) - first))
    })
    from <- rep(seq_along(ratio), spans[[1L]][, 2L] * spans[[2L]][, 2L])
    step <- sequence(tabulate(from, length(ratio))) - 1L
    marks <- marks[from, ]
    marks$cell <- sprintf(
        "s_%03.0fum_%05.0f_%05.0f-1", size,
        spans[[1L]][from, 1L] + step %/% spans[[2L]][from, 2L],
        spans[[2L]][from, 1L] + step %% spans[[2L]][from, 2L]
    )
    bin <- .rowCodes(marks[names(marks) != "label"])
    vote <- .rowCodes(list(bin, marks$label))
    won <- 2L * tabulate(vote)[vote] > tabulate(bin)[bin]
    structure(marks[won & !duplicated(vote), ], moved = TRUE)
}
