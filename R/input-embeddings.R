# Whether supplied embeddings from different sources mean the same.

# The 'modality' with its columns as in 'names', which are 'whose'. Columns
# without names can only be taken as they come.
.inColumnOrder <- function(modality, names, whose) {
    own <- colnames(modality$data)
    if (is.null(own) || is.null(names) || identical(own, names)) {
        return(modality)
    }
    at <- match(names, own)
    if (anyNA(at) || anyDuplicated(at) || anyDuplicated(own)) {
        .abort(
            "The columns of the ", modality$source, " in 'dimred' are named ",
            .quoted(own, 3L), ", but ", whose, " are ", .quoted(names, 3L),
            "; give the same columns under the same names."
        )
    }
    modality$data <- modality$data[, at, drop = FALSE]
    modality
}

# The leading standard deviations of 'scores' that are the principal components
# of exactly these cells, and otherwise NULL. Only then are they centred and
# uncorrelated far beyond what chance allows.
.principalSpreads <- function(scores) {
    scores <- scores[, seq_len(min(ncol(scores), 5L)), drop = FALSE]
    moments <- crossprod(cbind(1, scores))
    cosines <- moments / sqrt(outer(diag(moments), diag(moments)))
    largest <- max(abs(cosines[lower.tri(cosines)]))
    if (ncol(scores) > 1L && isTRUE(largest < 0.01 / sqrt(nrow(scores)))) {
        unname(sort(sqrt(diag(moments)[-1L] / nrow(scores))))
    }
}

# 'spreads' has the .principalSpreads() of each of some 'parts' of the cells.
.refuseOwnAxes <- function(spreads, source, parts) {
    differs <- function(own) !isTRUE(all.equal(own, spreads[[1L]], 1e-4))
    if (all(lengths(spreads) > 0L) && any(vapply(spreads, differs, NA))) {
        .abort(
            "The ", source, " was computed apart for ", parts, ", so its axes ",
            "do not correspond; give as 'dimred' one embedding of all cells, ",
            "or leave 'dimred' out to fit the counts."
        )
    }
}

# For the embeddings among the 'modalities' of the 'used' cells.
.refuseAxesBySample <- function(modalities, used, samples) {
    for (modality in Filter(function(x) x$kind == "embedding", modalities)) {
        if (nlevels(samples) > 1L && !isTRUE(modality$types)) {
            columns <- seq_len(min(ncol(modality$data), 5L))
            spreads <- lapply(split(used, samples), function(cells) {
                .principalSpreads(modality$data[cells, columns, drop = FALSE])
            })
            .refuseOwnAxes(spreads, modality$source, "each sample")
        }
    }
}
