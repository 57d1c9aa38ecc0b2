# Reads a table of labels from a text file, however a spreadsheet saved it.

.SEPARATORS <- c("\t", ";", ",")

# A data frame of text.
.readLabelFile <- function(path) {
    if (!utils::file_test("-f", path)) {
        .abort(
            "'known' is ", .quoted(path), ", which is neither a column of ",
            "'x' nor a file."
        )
    }
    refuse <- function(...) {
        .abort("The file ", .quoted(path), " in 'known' ", ...)
    }
    lines <- .textLines(readBin(path, "raw", file.size(path)))
    if (is.null(lines)) {
        refuse("is not text; save it as CSV.")
    }
    first <- .firstTableLine(lines)
    if (is.na(first)) {
        refuse("is empty.")
    }
    fields <- tryCatch(
        .splitFields(lines, first), warning = identity, error = identity
    )
    if (inherits(fields, "condition")) {
        refuse("is not a table: ", conditionMessage(fields), ".")
    }
    header <- .cleanText(unlist(fields[1L, ]))
    known <- paste(.CELL_COLUMNS, .LABEL_COLUMNS, "^(id|name)$", sep = "|")
    # A column of row names has no heading, but a blank label is no heading.
    if (is.na(header[[1L]]) || any(.matches(header, known))) {
        fields <- fields[-1L, , drop = FALSE]
        names(fields) <- replace(header, is.na(header), "")
    }
    fields
}

# NULL if the 'bytes' are not text in UTF-8, UTF-16 or Windows' encoding.
.textLines <- function(bytes) {
    wide <- paste(utils::head(bytes, 2L), collapse = "") %in% c("fffe", "feff")
    if (!wide && any(bytes == as.raw(0L))) {
        return(NULL)
    }
    from <- if (wide) {
        "UTF-16"
    } else if (validUTF8(rawToChar(bytes))) {
        "UTF-8"
    } else {
        "CP1252"
    }
    text <- iconv(list(bytes), from, "UTF-8")
    if (!is.na(text)) {
        text <- gsub("\r\n?", "\n", sub("^\ufeff", "", text), perl = TRUE)
        strsplit(text, "\n", fixed = TRUE)[[1L]]
    }
}

# NA if there is none. Xenium Explorer starts with comments, and Excel may name
# its separator. Lines of one entry at most are a title, if a header follows.
.firstTableLine <- function(lines) {
    top <- utils::head(which(!grepl("^\\s*(#|\"?sep=|$)", lines)), 10L)
    anySeparator <- paste(.SEPARATORS, collapse = "|")
    entries <- strsplit(gsub("\"", "", lines[top]), anySeparator)
    entries <- lapply(entries, function(x) stats::na.omit(.cleanText(x)))
    wide <- which.max(lengths(entries) > 1L)
    titled <- any(.matches(as.character(unlist(entries[wide])), .CELL_COLUMNS))
    top[if (titled) wide else 1L]
}

# The 'lines' from the 'first' on, split by what gives that the most fields.
.splitFields <- function(lines, first) {
    lines <- lines[first:length(lines)]
    unquoted <- gsub("\"[^\"]*\"", "", lines[[1L]])
    widths <- lengths(strsplit(
        rep(paste0(unquoted, " "), length(.SEPARATORS)), .SEPARATORS,
        fixed = TRUE
    ))
    separator <- .SEPARATORS[[which.max(widths)]]
    text <- textConnection(lines, encoding = "UTF-8")
    on.exit(close(text))
    counts <- utils::count.fields(text, separator, "\"", 0L, FALSE, "")
    fields <- scan(
        text = lines, what = rep(list(""), max(counts, na.rm = TRUE)),
        sep = separator, quote = "\"", na.strings = c("NA", "#N/A"),
        fill = TRUE, strip.white = TRUE, quiet = TRUE, encoding = "UTF-8"
    )
    extra <- Filter(function(x) any(nzchar(x)), fields[-seq_len(max(widths))])
    if (length(extra)) {
        line <- which(counts > max(widths))[[1L]] + first - 1L
        .abort("line ", line, " has more fields than line ", first)
    }
    list2DF(fields[seq_len(max(widths))])
}
