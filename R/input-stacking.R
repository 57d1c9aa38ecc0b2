# Notices several sections that lie on top of each other as one sample.

.SECTION_COLUMNS <- paste0(
    "^(orig[.]ident|(sample|section|slide|slice|library|image|batch|patient|",
    "donor|roi|fov|core)[-_. ]?(id|name|number|nb)?)$"
)

# NULL, or the column that tells apart the sections of a linked 'input' that has
# no samples. Sections that nothing tells apart are refused.
.stackedBy <- function(container, input, threads, choose = TRUE) {
    probes <- .someCells(length(input$used), 500L)
    column <- if (ncol(input$coords) == 2L) {
        .minglingColumn(container$columns, input, probes)
    }
    if (length(column) && choose && nlevels(input$givenSample) == 1L) {
        return(column)
    }
    sign <- if (length(column)) {
        paste("cells of different", .quoted(column), "lie among each other")
    } else if (.repeatedPositions(input, probes) > 0.3) {
        "many cells share their positions"
    } else if (.repeatedBarcodes(container, input, threads) > 0.2) {
        "many barcodes occur twice"
    }
    if (length(sign)) {
        .abort(
            "Several sections seem to be taken as one, because ", sign, "; ",
            "give each cell's section as 'sample'",
            if (length(column)) paste0(", as in sample = \"", column, "\""),
            ". If they are one section, give all cells the same 'sample'."
        )
    }
}

# Of the columns that are named like sections and whose groups mingle, the one
# with the most groups.
.minglingColumn <- function(columns, input, probes) {
    partners <- .native(rust_partners(input$graph, probes))
    mingles <- function(name) {
        values <- columns[[name]]
        if (!is.atomic(values) || !is.null(dim(values))) {
            return(FALSE)
        }
        own <- values[input$used[probes]]
        apart <- mean(own != values[input$used[partners]], na.rm = TRUE)
        chance <- 1 - sum(proportions(table(own))^2)
        isTRUE(apart > max(0.6 * chance, 0.1) && anyDuplicated(own) > 0L)
    }
    names <- names(columns)[.matches(names(columns), .SECTION_COLUMNS)]
    groups <- vapply(Filter(mingles, names), function(name) {
        length(unique(columns[[name]]))
    }, 1L)
    names(which.max(groups))
}

# The share of the cells that repeat a position of their sample.
.repeatedPositions <- function(input, probes) {
    along <- input$coords[, 1L]
    near <- which(along %in% along[probes[c(TRUE, logical(9L))]])
    places <- cbind(input$coords[near, , drop = FALSE], input$sample[near])
    mean(duplicated(do.call(paste, asplit(places, 2L))))
}

# The same for 10x's barcodes, whatever a merge has added around them. Sections
# that lie side by side are pieces, and do no harm.
.repeatedBarcodes <- function(container, input, threads) {
    names <- container$barcodes
    names <- (if (is.null(names)) container$names else names)[input$used]
    barcode <- "^.*?([ACGT]{16,}).*$"
    if (!length(names) || !grepl(barcode, names[[1L]], useBytes = TRUE)) {
        return(0)
    }
    bare <- sub(barcode, "\\1", names, perl = TRUE, useBytes = TRUE)
    within <- function(groups) mean(duplicated(paste(as.integer(groups), bare)))
    if (within(input$sample) > 0) within(.piecesOf(input, threads)) else 0
}
