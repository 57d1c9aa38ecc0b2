# The labels that the user gives some cells.

.MOST_LABELS <- 100L

# A factor with the label of each used cell of the 'input', or NA.
.readKnown <- function(container, known, input, verbose, coords = NULL) {
    rows <- .positionsAmong(input$used, input$n)
    target <- .fitTarget(container, input$givenSample[rows], coords)
    if (length(coords)) {
        target$fitted <- list(input$coords[rows, , drop = FALSE])
    }
    .usedMarks(.knownLabels(known, target), input$used, verbose)
}

# The .markTarget() of a fit that has these 'coords'. As on a map, the object's
# own come first.
.fitTarget <- function(container, samples, coords) {
    .markTarget(container, samples, function() {
        own <- !is.null(container$positions()$coords)
        .readCoordinates(container, if (!own) coords)
    })
}

# A factor with the label of every cell of a .markTarget(), or NA.
.knownLabels <- function(known, target) {
    container <- target$container
    if (.arePaths(known, container)) {
        .labelsFromFiles(.readMarkFiles(known), target)
    } else if (length(dim(known)) == 2L && !.isColumn(known, container)) {
        .labelsFromTable(.markTable(known), target)
    } else if (.isNamedByCell(known, container)) {
        .labelsFromTable(.namedMarks(known), target)
    } else {
        .cleanLabels(.readLabels(container, known, "known"))
    }
}

.namedMarks <- function(labels) {
    .markTable(list2DF(list(cell = names(labels), label = unname(labels))))
}

.usedMarks <- function(labels, used, verbose) {
    marks <- droplevels(labels[used])
    .checkMarks(marks, labels)
    .inform(
        verbose, "Guided by ", .count(sum(!is.na(marks))), " cells marked as ",
        .quoted(levels(marks)), "."
    )
    marks
}

.arePaths <- function(known, container) {
    isPath <- function(text) {
        .matches(text, "[.](csv|tsv|txt|xlsx?|(geo)?json)$") |
            utils::file_test("-f", text)
    }
    is.character(known) && is.null(dim(known)) && isTRUE(isPath(known[1L])) &&
        !isTRUE(known %in% names(container$columns)) && all(isPath(known))
}

# A matrix of one unnamed label for each cell is a vector.
.isColumn <- function(known, container) {
    is.matrix(known) && is.null(rownames(known)) &&
        identical(dim(known), c(container$n, 1L))
}

# The names of a full vector may be left from a lookup, or be the cells' own.
.isNamedByCell <- function(known, container) {
    given <- names(known)
    if (!is.atomic(known) || is.null(given)) {
        return(FALSE)
    }
    own <- .cellAliases(container)
    length(known) != container$n || (
        !any(vapply(own, identical, NA, given)) &&
            mean(unique(given) %in% unlist(own)) > 0.5 &&
            length(unique(given)) > length(unique(known))
    )
}

# Text without the spaces around it, and NA for a blank.
.cleanText <- function(values) {
    text <- if (is.double(values) && !is.object(values)) {
        replace(sprintf("%.15g", values), is.na(values), NA)
    } else {
        as.character(values)
    }
    # In the C locale, R would take each byte of unmarked UTF-8 for a letter.
    plain <- Encoding(text) == "unknown" & validUTF8(text)
    text[plain] <- iconv(text[plain], "UTF-8", "UTF-8")
    text <- enc2utf8(text)
    if (!all(validUTF8(text))) {
        .abort(
            "'known' has text in an unknown encoding; give the path of its ",
            "file, or read that with the right 'fileEncoding'."
        )
    }
    text <- trimws(text, whitespace = "[\\h\\v\ufeff]")
    replace(text, !nzchar(text), NA)
}

# Without the apostrophe that keeps text from being a formula or a missing
# value.
.tableText <- function(values) {
    sub("^'(?='*([-=+@]|NA$|#N/A$))", "", .cleanText(values), perl = TRUE)
}

# A factor keeps the order of its levels. Other labels are sorted as in every
# locale, so the order of a table's rows plays no part.
.cleanLabels <- function(labels) {
    values <- if (is.factor(labels)) levels(labels) else unique(labels)
    # An accent may be part of its letter, or follow it.
    text <- utf8::utf8_normalize(.tableText(values))
    levels <- if (is.factor(labels)) {
        text
    } else {
        text[order(if (is.numeric(values)) values else text, method = "radix")]
    }
    factor(text, unique(levels))[match(labels, values)]
}

# 'marks' are the 'labels' of the used cells.
.checkMarks <- function(marks, labels) {
    names <- levels(marks)
    lost <- sum(!is.na(labels)) - sum(!is.na(marks))
    if (!length(names)) {
        .abort(
            "'known' labels no cell", if (lost) " that can be clustered",
            "; label some, or leave it out."
        )
    }
    if (length(names) > .MOST_LABELS) {
        .abort(
            "'known' has ", .count(length(names)), " different labels, such ",
            "as ", .quoted(names, 3L), "; give at most ", .MOST_LABELS, "."
        )
    }
    if (lost) {
        .warn(
            .count(lost), " of the cells in 'known' cannot be clustered, so ",
            "their labels are not used and their domain is NA."
        )
    }
    folded <- tolower(gsub("[\\h\\v]+", " ", names, perl = TRUE))
    alike <- folded %in% folded[duplicated(folded)]
    if (any(alike)) {
        .abort(
            "The labels ", .quoted(names[alike][order(folded[alike])]),
            " in 'known' differ only in case or spacing; spell them alike, or ",
            "give them different names."
        )
    }
}
