# Cell types as a modality: an embedding with a 0/1 column for each type.

.MOST_TYPES <- 500L

# Whether each row of a matrix has at most one 1, and otherwise zeros.
.isIndicator <- function(values) {
    binary <- function(part) all(part == 0 | part == 1)
    ncol(values) > 1L && binary(utils::head(values, 100L)) && binary(values) &&
        all(rowSums(values) <= 1)
}

# A cell without a type has a row of zeros. Given 'known' types, the columns are
# those, and the cells of other types are 'unknown'.
.readCellTypes <- function(container, cellTypes, known = NULL) {
    labels <- .asGroups(.readLabels(container, cellTypes, "cellTypes"))
    types <- if (is.null(known)) setdiff(levels(labels), c("", NA)) else known
    .checkTypeCount(length(types), if (is.null(known)) 2L else 1L)
    column <- match(levels(labels), types)[labels]
    typed <- which(!is.na(column))
    if (!length(typed)) {
        .abort(
            "None of the 'cellTypes' is one of the fit's; name them as there: ",
            .quoted(types), "."
        )
    }
    data <- matrix(0, container$n, length(types))
    data[cbind(typed, column[typed])] <- 1
    name <- .columnName(cellTypes)
    list(
        kind = "embedding", data = data, logged = FALSE, types = TRUE,
        levels = types,
        unknown = (!levels(labels) %in% c(types, "", NA))[labels],
        source = paste0("'", c(name, "cellTypes")[[1L]], "'")
    )
}

.checkTypeCount <- function(count, least) {
    if (count < least || count > .MOST_TYPES) {
        .abort(
            "'cellTypes' has ", .count(count), " different values; give from ",
            "2 to ", .MOST_TYPES, " types."
        )
    }
}

# For each of the 'cells', the column of its type, or 0.
.typeCodes <- function(modality, cells) {
    if (!is.null(modality$codes)) {
        return(modality$codes[cells])
    }
    as.integer(modality$data %*% seq_len(ncol(modality$data)))[cells]
}

# Whether each modality of the 'input' holds cell types.
.typed <- function(input) {
    vapply(input$modalities, function(modality) isTRUE(modality$types), NA)
}

# The 'codes' of the cell types that have the most of the 'weights', if any, and
# whether types are 'leading' the other modalities.
.typesAmong <- function(input, weights) {
    typed <- weights * .typed(input)
    list(
        codes = if (any(typed > 0)) {
            .typeCodes(input$modalities[[which.max(typed)]], input$used)
        } else {
            integer()
        },
        leading = sum(typed) > 0.5 * sum(weights)
    )
}
