# The labels that the user gives some cells.

.MOST_LABELS <- 100L

# A factor with the label of each used cell of the 'input', or NA.
.readKnown <- function(container, known, input, verbose) {
    if (.isPath(known, container)) {
        known <- .readLabelFile(known)
    }
    labels <- if (length(dim(known)) == 2L && !.isColumn(known, container)) {
        .labelsFromTable(known, container, input)
    } else if (.isNamedByCell(known, container)) {
        table <- list(cell = names(known), label = unname(known))
        .labelsFromTable(list2DF(table), container, input)
    } else {
        .cleanLabels(.readLabels(container, known, "known"))
    }
    marks <- droplevels(labels[input$used])
    .checkMarks(marks, labels)
    .inform(
        verbose, "Guided by ", .count(sum(!is.na(marks))), " cells marked as ",
        .quoted(levels(marks)), "."
    )
    marks
}

.isPath <- function(known, container) {
    is.character(known) && length(known) == 1L && is.null(names(known)) &&
        !known %in% names(container$columns) &&
        (grepl("[.](csv|tsv|txt|xlsx?)$", tolower(known)) ||
            utils::file_test("-f", known))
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
        enc2utf8(as.character(values))
    }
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
    text <- .tableText(values)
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
