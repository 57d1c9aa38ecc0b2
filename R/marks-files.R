# Reads the files in which viewers and spreadsheets save marks.

# Each of the 'paths' as a list of its 'path', the 'sample' that it is named
# after or NA, and its 'table' of cells or its 'outlines'.
.readMarkFiles <- function(paths) {
    samples <- c(names(paths), character(length(paths)))[seq_along(paths)]
    Map(function(path, sample) {
        if (!utils::file_test("-f", path)) {
            .abort(
                .quoted(path), " is neither a file of marks nor a column of ",
                "'x'."
            )
        }
        refuse <- function(failure) {
            .abort(
                "Cannot read marks from ", .quoted(path), ". ",
                conditionMessage(failure)
            )
        }
        marks <- tryCatch(.parseMarks(path), error = refuse, warning = refuse)
        c(marks, list(path = path, sample = .cleanText(sample)))
    }, unname(paths), samples, USE.NAMES = FALSE)
}

.parseMarks <- function(path) {
    text <- .native(rust_decode_text(readBin(path, "raw", file.size(path))))
    if (!length(text)) {
        .abort("It is not text; save it as CSV or GeoJSON.")
    }
    if (grepl("^\\s*[[{]", text, perl = TRUE)) {
        return(list(outlines = .geoJsonOutlines(text)))
    }
    lines <- strsplit(gsub("\r\n?", "\n", text, perl = TRUE), "\n", TRUE)[[1L]]
    table <- .parseTable(lines)
    selection <- .selectionName(lines)
    if (.areVertices(table)) {
        return(list(outlines = .vertexOutlines(table, selection)))
    }
    if (length(selection)) {
        table <- table[.matches(names(table), .CELL_COLUMNS)]
        table$label <- rep(selection, nrow(table))
    }
    list(table = .markTable(table))
}

# A data frame of text. Its header is the line that has a viewer's name for the
# cells or the vertices. Titles and comments may come before it.
.parseTable <- function(lines) {
    top <- grep("^[\"\\s,;]*(#|sep=|$)", lines, perl = TRUE, invert = TRUE)
    top <- utils::head(top)
    if (!length(top)) {
        .abort("It is empty.")
    }
    fields <- strsplit(gsub("\"", "", lines[top]), "\\s*[,;\t]\\s*")
    headings <- paste(.CELL_COLUMNS, .LABEL_COLUMNS, "^[xy]$", sep = "|")
    headed <- vapply(fields, function(x) any(.matches(x, headings)), NA) &
        lengths(fields) == cummax(lengths(fields))
    wide <- lengths(fields) > 1L
    first <- top[[which.max(headed * (1L + wide))]]
    unquoted <- gsub("^\\s+|\"[^\"]*\"|[^,;\t]", "", lines[[first]])
    separators <- strsplit(unquoted, "")[[1L]]
    table <- data.table::fread(
        text = c(lines[first:length(lines)], ""), header = FALSE,
        sep = c(separators, ",")[[1L]], fill = TRUE,
        colClasses = "character", na.strings = c("NA", "#N/A"),
        encoding = "UTF-8", blank.lines.skip = TRUE, data.table = FALSE,
        showProgress = FALSE
    )
    # It mends these in silence, but a label may have been cut short.
    broken <- function(rows, fault) {
        if (any(rows)) {
            .abort("Row ", which.max(rows), " of its table has ", fault, ".")
        }
    }
    some <- function(columns, test) Reduce(`|`, lapply(columns, test), FALSE)
    broken(some(table, function(x) grepl("^\"[^\"]", x)), "an unclosed quote")
    extra <- table[-seq_len(1L + sum(separators == separators[1L]))]
    broken(some(extra, nzchar), "more fields than the first; quote its text")
    # It leaves the quotes within a field doubled.
    table[] <- lapply(table, gsub, pattern = "\"\"", replacement = "\"")
    if (!any(headed)) {
        return(structure(table, headless = TRUE))
    }
    header <- .cleanText(unlist(table[1L, ], use.names = FALSE))
    names(table) <- replace(header, is.na(header), "")
    table[-1L, , drop = FALSE]
}

# The name of Xenium Explorer's one selection, which it gives in a comment.
.selectionName <- function(lines) {
    title <- "^\\s*\"?#\\s*Selection name\\s*:\\s*(.*?)\"?[,;\t]*$"
    found <- grep(title, utils::head(lines, 10L), TRUE, TRUE, value = TRUE)
    gsub("\"\"", "\"", sub(title, "\\1", utils::head(found, 1L), TRUE, TRUE))
}
