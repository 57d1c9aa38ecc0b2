# Matches a table of cell names and labels to the cells.

.CELL_COLUMNS <- "^(.*barcodes?|(cell|spot)s?([._ ]?(id|name))?)$"
.SAMPLE_COLUMNS <- "^(sample|section|slide|library)([._ ]?(id|name))?$"
.LABEL_COLUMNS <- "^(label|annotation|known|domain|region|group|cluster)s?$"

# Every set of names by which a table may call the cells.
.cellAliases <- function(container) {
    columns <- names(container$columns)
    columns <- columns[.matches(columns, .CELL_COLUMNS)]
    aliases <- c(
        list(container$barcodes, container$names),
        lapply(stats::setNames(nm = columns), function(name) {
            container$columns[[name]]
        })
    )
    aliases <- Filter(function(x) is.atomic(x) && length(x), aliases)
    if (!length(aliases)) {
        aliases <- list(seq_len(container$n))
    }
    lapply(aliases, function(x) if (is.character(x)) x else .cleanText(x))
}

# A factor with the label of every cell, or NA.
.labelsFromTable <- function(table, container, input) {
    columns <- .tableColumns(table)
    cells <- .findCellColumn(columns, .cellAliases(container))
    rest <- columns[-cells$column]
    rest <- rest[!vapply(rest, identical, NA, columns[[cells$column]])]
    rest[[".rows"]] <- NULL
    samples <- input$givenSample[.positionsAmong(input$used, input$n)]
    sampleAt <- .findSampleColumn(rest, levels(samples))
    labels <- .cleanLabels(
        .findLabelColumn(rest[!seq_along(rest) %in% sampleAt])
    )
    marked <- !is.na(labels)
    wanted <- list(cell = cells$given[marked])
    own <- list(cell = cells$own)
    if (length(sampleAt) && nlevels(samples) > 1L) {
        wanted$sample <- .tableText(rest[[sampleAt]])[marked]
        own$sample <- .cleanText(levels(samples))[samples]
    }
    at <- .locateMarks(wanted, own)
    .placeLabels(labels[marked], at, wanted$cell, container$n)
}

# The columns that hold anything, and any row names as '.rows'.
.tableColumns <- function(table) {
    table <- as.data.frame(table, optional = TRUE)
    columns <- as.list(table)
    names(columns) <- as.character(names(table))[seq_along(columns)]
    if (is.character(attr(table, "row.names"))) {
        columns$.rows <- rownames(table)
    }
    filled <- function(x) is.atomic(x) && !all(is.na(.cleanText(unique(x))))
    columns <- Filter(filled, columns)
    if (length(columns) < 2L) {
        .abort(
            "The table in 'known' needs a column of cell names and one of ",
            "labels, but ", length(columns), " of its columns are filled",
            if (any(grepl("[;\t,]", unlist(utils::head(table, 1L))))) {
                "; read it with the right separator, or give its path"
            }, "."
        )
    }
    columns
}

# The 'column' that names the most cells, its 'given' names, and the 'own' names
# of the cells that those are among.
.findCellColumn <- function(columns, aliases) {
    named <- which(.matches(names(columns), .CELL_COLUMNS))
    text <- lapply(columns, .tableText)
    for (among in Filter(length, list(named, seq_along(columns)))) {
        pairs <- expand.grid(column = among, alias = seq_along(aliases))
        found <- mapply(function(column, alias) {
            sum(unique(text[[column]]) %in% aliases[[alias]])
        }, pairs$column, pairs$alias)
        # Small numbers that are labels could pass for the names of cells.
        distinct <- lengths(lapply(text, unique))
        found[!pairs$column %in% named &
            distinct[pairs$column] < max(distinct) / 2] <- 0
        if (any(found > 0)) {
            best <- pairs[which.max(found), ]
            own <- aliases[[best$alias]]
            .refuseLostHeader(names(columns)[[best$column]], own)
            return(list(
                column = best$column, given = text[[best$column]], own = own
            ))
        }
    }
    .abort(
        "No column of 'known' has the names of the cells, which are like ",
        .quoted(utils::head(aliases[[1L]], 2L)), "; it has names like ",
        .quoted(utils::head(text[[c(named, 1L)[[1L]]]], 2L)), "."
    )
}

.refuseLostHeader <- function(header, cells) {
    # read.csv() would have put dots in it, and an X before a number.
    start <- substr(sub("^X(?=[0-9])", "", header, perl = TRUE), 1L, 1L)
    if (header %in% c(cells, make.names(cells[startsWith(cells, start)]))) {
        .abort(
            "The header of 'known' is the cell ", .quoted(header), "; read ",
            "the table with 'header = FALSE', or give the path of its file."
        )
    }
}

.findSampleColumn <- function(columns, samples) {
    holds <- function(x) all(.cleanText(unique(x)) %in% c(samples, NA))
    named <- .matches(names(columns), .SAMPLE_COLUMNS)
    held <- vapply(columns, holds, NA)
    # A single column is more likely to be the labels.
    found <- if (length(columns) > 1L) list(named, held) else list(named & held)
    utils::head(unlist(lapply(found, which)), 1L)
}

.findLabelColumn <- function(columns) {
    if (!length(columns)) {
        .abort("The table in 'known' has no labels; fill a column 'label'.")
    }
    # write.csv() adds the rows' numbers, in a column without a name.
    numbering <- .matches(names(columns), "^(x|[.]{3}1|)$")
    named <- .matches(names(columns), .LABEL_COLUMNS)
    for (chosen in list(!logical(length(columns)), !numbering, named)) {
        if (sum(chosen) == 1L) {
            return(columns[[which(chosen)]])
        }
    }
    .abort(
        "The labels in 'known' could be any of its columns ",
        .quoted(names(columns)), "; keep one of them, or call it 'label'."
    )
}

# The index of each 'wanted' cell among the 'own', or NA. Both have the 'cell'
# and may have its 'sample'.
.locateMarks <- function(wanted, own) {
    strange <- setdiff(wanted$sample, own$sample)
    if (length(strange) && all(wanted$sample %in% strange)) {
        .abort(
            "'known' has the samples ", .quoted(strange), ", none of which is ",
            "in 'x'; ", .choices(unique(stats::na.omit(own$sample)))
        )
    }
    if (anyNA(wanted$cell)) {
        .abort("'known' has a label without a cell's name; remove its row.")
    }
    keys <- lapply(list(wanted, own), function(x) {
        do.call(paste, c(x, sep = "\r"))
    })
    unclear <- keys[[1L]] %in% keys[[2L]][duplicated(keys[[2L]])]
    if (any(unclear)) {
        .abort(
            "Several cells of 'x' are called ",
            .quoted(wanted$cell[unclear][[1L]]), ", as when barcodes repeat ",
            "between samples; ",
            if (is.null(own$sample)) "add a column 'sample' to 'known', or ",
            "give the cells distinct names."
        )
    }
    match(keys[[1L]], keys[[2L]])
}

# The 'labels' of the cells with these 'names', put 'at' their places among 'n'.
.placeLabels <- function(labels, at, names, n) {
    found <- !is.na(at)
    placed <- labels[match(seq_len(n), at)]
    torn <- which(placed[at] != labels)
    if (length(torn)) {
        first <- torn[[1L]]
        .abort(
            "'known' labels the cell ", .quoted(names[[first]]), " as both ",
            .quoted(placed[at[[first]]]), " and ", .quoted(labels[first]),
            "; give it one label or, if those rows are of different samples, ",
            "add a column 'sample'."
        )
    }
    if (any(found) && !all(found)) {
        .warn(
            .count(sum(!found)), " of the ", .count(length(at)), " cells in ",
            "'known' are not in 'x', and are left out: ",
            .quoted(names[!found], 3L), "."
        )
    }
    placed
}
