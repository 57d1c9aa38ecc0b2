# Cell types as a modality: codes that stand for a 0/1 column for each type.

.MOST_TYPES <- 500L

# Whether each row of a matrix has at most one 1, and otherwise zeros.
.isIndicator <- function(values) {
    binary <- function(part) all(part == 0 | part == 1)
    ncol(values) > 1L && binary(utils::head(values, 100L)) && binary(values) &&
        all(rowSums(values) <= 1)
}

# A cell without a type has the code 0. Given 'known' types, the levels are
# those, and the cells of other types are 'unknown'.
.readCellTypes <- function(container, cellTypes, known = NULL) {
    labels <- .asGroups(.readLabels(container, cellTypes, "cellTypes"))
    types <- if (is.null(known)) setdiff(levels(labels), c("", NA)) else known
    .checkTypeCount(length(types), if (is.null(known)) 2L else 1L)
    codes <- match(levels(labels), types, 0L)[labels]
    codes[is.na(codes)] <- 0L
    if (!any(codes > 0L)) {
        .abort(
            "None of the 'cellTypes' is one of the fit's; name them as there: ",
            .quoted(types), "."
        )
    }
    name <- .columnName(cellTypes)
    list(
        kind = "embedding", codes = codes, logged = FALSE, types = TRUE,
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

# The columns of a supplied embedding, or the types.
.widthOf <- function(modality) {
    c(ncol(modality$data), length(modality$levels))[[1L]]
}

# More types than this are reduced to this many dimensions.
.TYPE_DIMENSIONS <- 100L

# The 'columns' of the types that these 'codes' have, their 'scales', and for
# many types a 'map' to fewer dimensions.
.typeProjection <- function(codes, width, graph) {
    share <- tabulate(codes, width) / length(codes)
    columns <- which(share > 0)
    # Rare types say more of a region, but are noisier.
    scales <- share[columns]^(-.calibration()$compression / 2)
    many <- length(columns) > .TYPE_DIMENSIONS
    list(
        columns = columns, scales = scales,
        map = if (many) .typeMap(match(codes, columns), scales, graph)
    )
}

# The commonest types keep an axis each. The others share those along which they
# clearly vary together with their neighbours.
.typeMap <- function(codes, scales, graph) {
    codes <- .numbered(codes, length(scales))
    partners <- .native(rust_partners(graph, seq_along(codes)))
    pairs <- .crossCounts(codes, codes[partners], partners != seq_along(codes))
    pairs <- pairs + t(pairs)
    pairs <- pairs - outer(rowSums(pairs), colSums(pairs)) / max(sum(pairs), 1)
    half <- seq_len(.TYPE_DIMENSIONS / 2L)
    common <- order(scales)[half]
    pairs[common, ] <- 0
    pairs[, common] <- 0
    axes <- eigen(pairs * outer(scales, scales), symmetric = TRUE)
    # Chance reaches about as far above zero as below.
    clear <- which(axes$values[half] > -1.5 * min(axes$values))
    cbind(diag(length(scales))[, common], axes$vectors[, clear])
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
