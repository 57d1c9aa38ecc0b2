# The columns of a table of marks, by the names that viewers give them.

.CELL_COLUMNS <- "^(.*barcodes?|(cell|spot)s?([._ ]?(id|name))?)$"
.SAMPLE_COLUMNS <- "^(sample|section|slide|library)([._ ]?(id|name))?$"
.LABEL_COLUMNS <- "^(label|annotation|known|domain|region|group|cluster)s?$"

# What write.csv() and its like call the numbers of the rows.
.ROW_COLUMNS <- "^(x|[.]{3}1|)$"

# The columns of any 'table': those that may name the 'cells', and the 'rest'.
.markTable <- function(table) {
    headless <- isTRUE(attr(table, "headless"))
    table <- as.data.frame(table, optional = TRUE)
    columns <- as.list(table)
    names(columns) <- as.character(names(table))[seq_along(columns)]
    if (is.character(attr(table, "row.names"))) {
        columns <- c(columns, list(.rows = rownames(table)))
    }
    filled <- function(x) is.atomic(x) && !all(is.na(.cleanText(unique(x))))
    columns <- Filter(filled, columns)
    if (length(columns) < 2L) {
        .abort(
            "A table of marks needs a column of cell names and one of labels, ",
            "but ", length(columns), " of its columns are filled",
            if (any(grepl("[;\t,]", unlist(utils::head(table, 1L))))) {
                "; read it with the right separator, or give its path"
            }, "."
        )
    }
    cells <- .matches(names(columns), .CELL_COLUMNS)
    if (!any(cells)) {
        distinct <- lengths(lapply(columns, unique))
        numbers <- vapply(columns, function(x) !is.null(.asNumbers(x)), NA)
        numbering <- numbers & .matches(names(columns), .ROW_COLUMNS)
        cells[[which.max(distinct - numbers / 2 - numbering)]] <- TRUE
    }
    rows <- names(columns) == ".rows"
    rest <- columns[!cells & !rows & !duplicated(columns)]
    list(
        cells = lapply(columns[cells | rows], .tableText), rest = rest,
        headless = headless
    )
}

# The 'label' and any 'sample' of each row of a .markTable(). A column under any
# name is the samples if it holds nothing but these 'samples'.
.markColumns <- function(table, samples) {
    rest <- table$rest
    named <- .matches(names(rest), .SAMPLE_COLUMNS)
    held <- vapply(rest, function(x) {
        all(.cleanText(unique(x)) %in% c(samples, NA))
    }, NA)
    # A single column is more likely to be the labels.
    found <- if (length(rest) > 1L) list(named, held) else list(named & held)
    at <- utils::head(unlist(lapply(found, which)), 1L)
    list(
        label = .cleanLabels(.labelColumn(rest[!seq_along(rest) %in% at])),
        sample = if (length(at)) .tableText(rest[[at]])
    )
}

.labelColumn <- function(columns) {
    if (!length(columns)) {
        .abort("The table of marks has no labels; fill a column 'label'.")
    }
    names <- names(columns)
    numbers <- vapply(columns, function(x) !is.null(.asNumbers(x)), NA)
    other <- .matches(names, "^(colou?r|note|comment|remark)s?$") |
        numbers & .matches(names, .ROW_COLUMNS)
    named <- .matches(names, .LABEL_COLUMNS)
    # Beside other text, a 'group' or a 'region' may be anything.
    for (chosen in list(
        .matches(names, "^labels?$"), !other, .matches(names, "^annotations?$"),
        named & all(named | other | numbers), length(columns) == 1L
    )) {
        if (sum(chosen) == 1L) {
            return(columns[[which(chosen)]])
        }
    }
    .abort(
        "The labels could be any of the columns ", .quoted(names), "; keep ",
        "one of them, or call it 'label'."
    )
}
