# Finds antibodies among the genes, where a reader has dropped the rows' types.

.ANTIBODY_NAMES <- "totalseq|[-_.](adt|prot)$|^(adt|prot)[-_.]"

# The rows of each kind, as .rowsByType() gives them, or NULL.
.rowsByLook <- function(experiment, assay) {
    features <- as.character(experiment$features())
    if (length(features) < 200L || !assay %in% experiment$assays()) {
        return(NULL)
    }
    rows <- union(
        .trailingPanel(experiment, assay, features),
        which(.matches(features, .ANTIBODY_NAMES))
    )
    if (sum(!.matches(features[rows], .CONTROLS)) > 1L) {
        genes <- setdiff(seq_along(features), rows)
        measured <- length(.withoutControls(genes, features)) > 0L
        c(if (measured) list(rna = genes), list(adt = sort(rows)))
    }
}

# Space Ranger lists antibodies last. They are known by lacking the genes'
# Ensembl identifiers, by being in nearly every cell, and by the names of a
# panel and its controls; it takes two of those signs.
.trailingPanel <- function(experiment, assay, features) {
    last <- utils::tail(seq_along(features), min(length(features) %/% 2L, 400L))
    named <- last[.looksLikePanel(features[last])]
    ensembl <- startsWith(features, "ENS")
    rows <- if (mean(ensembl) > 0.5) .trailing(last, !ensembl[last])
    if (!length(named) && length(rows) < 5L) {
        return(NULL)
    }
    if (!any(named %in% rows)) {
        shares <- .detectedShares(experiment$get(assay), last)
        rows <- .denseRows(last, shares, rows, named)
    }
    rows
}

.trailing <- function(rows, flags) {
    rows[rev(cumsum(rev(!flags)) == 0L)]
}

# Of the 'last' rows, found in these 'shares' of the cells: the 'suspects' if
# they are in nearly all, or without suspects a run that has a 'named' one.
.denseRows <- function(last, shares, suspects, named) {
    dense <- if (is.null(suspects)) {
        .trailing(last, shares >= 0.9 | last %in% named)
    } else if (stats::median(shares[last %in% suspects]) >= 0.9) {
        suspects
    }
    signed <- !is.null(suspects) || any(named %in% dense)
    if (signed && length(dense) < length(last)) dense
}

.looksLikePanel <- function(features) {
    .matches(features, paste0(.ISOTYPES, "|", .ANTIBODY_NAMES))
}

# Of the first cells that have any of these 'rows', the share that has each.
.detectedShares <- function(values, rows) {
    values <- .asCounts(values, "assay")
    seen <- .readBlock(values, rows, seq_len(min(ncol(values), 500L))) != 0
    Matrix::rowSums(seen) / max(sum(Matrix::colSums(seen) > 0), 1)
}

# 'features' are those of a modality that was taken for RNA.
.refuseAntibodies <- function(features, source) {
    named <- features[.looksLikePanel(features)]
    if (length(features) >= 200L && length(named)) {
        .abort(
            "The ", source, " seems to hold antibodies among its genes, such ",
            "as ", .quoted(named, 2L), "; give each row's type, as 'Gene ",
            "Expression' or 'Antibody Capture', in a column 'Type' of the ",
            "feature metadata, or move them to an experiment called 'ADT'. If ",
            "all rows are of one kind, give assay = c(RNA = \"counts\") or ",
            "c(ADT = \"counts\")."
        )
    }
}
