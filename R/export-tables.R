# Tables of cells and their domains, for the viewers of 10x Genomics.

# The lines of a CSV file for each of the samples, whose cells are 'members'.
.viewerTables <- function(container, members, domain, colours, format,
                          heading) {
    aliases <- .cellAliases(container, numbers = FALSE)
    members <- lapply(members, function(cells) cells[!is.na(domain[cells])])
    names <- lapply(members, .viewerNames, aliases, format)
    strange <- !vapply(names, attr, NA, "known")
    if (any(strange)) {
        .warn(
            "The cells are named like ", .quoted(names[strange][[1L]][[1L]]),
            ", which the viewer may not know; if it finds none, put its own ",
            "names in a column '", c(loupe = "Barcode", xenium = "cell_id")[[
                format
            ]], "' of 'x'."
        )
    }
    groups <- .csvFields(levels(domain))
    header <- paste0("Barcode,", .csvFields(heading))
    if (format == "xenium") {
        groups <- paste0(groups, ",", colours)
        header <- "cell_id,group,color"
    }
    Map(function(names, cells) {
        c(header, paste0(.csvFields(names), ",", groups[domain[cells]]))
    }, names, members)
}

# The names of the 'cells' of one sample, and whether the viewer will have
# 'known' them.
.viewerNames <- function(cells, aliases, format) {
    given <- lapply(aliases, `[`, cells)
    pattern <- .viewerPattern(format)
    own <- lapply(given, function(names) {
        if (all(grepl(pattern, names, perl = TRUE))) {
            sub(pattern, "\\1-\\2", names, perl = TRUE)
        }
    })
    # The first Xenium instruments numbered their cells.
    numbers <- given[.matches(names(given), "^cell_id$") & format == "xenium"]
    own <- c(own, Filter(function(x) all(grepl("^[0-9]+$", x)), numbers))
    known <- Find(.areDistinct, own)
    names <- if (is.null(known)) Find(.areDistinct, given) else known
    if (is.null(names)) {
        .abort(
            "Cells of one sample share a name or have none, so a viewer ",
            "could not tell them apart; give each cell's section as 'sample'."
        )
    }
    structure(names, known = !is.null(known))
}

# An apostrophe keeps a spreadsheet from running the text as a formula, and
# quotes keep it from being a missing value.
.csvFields <- function(text) {
    text <- sub("^(?='*[-=+@])", "'", .cleanText(text), perl = TRUE)
    quoted <- grepl("[\",;\t\r\n]|^(NA|#N/A)$", text)
    text[quoted] <- paste0("\"", gsub("\"", "\"\"", text[quoted]), "\"")
    text
}
