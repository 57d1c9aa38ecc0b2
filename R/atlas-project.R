# Places new cells in the embedding of a fit.

# The least share of the selected features that new data must have.
.LEAST_MATCHED <- 0.2

# Returns 'scores' and 'size' as .embed() does, and the number of fitted
# features that are 'missing'. Each level of 'batch' is corrected towards the
# fitted cells' profile; with NULL, nothing is.
.project <- function(projection, modality, used, batch = NULL, threads) {
    .checkSameKind(projection, modality)
    result <- if (modality$kind == "embedding") {
        c(.suppliedScores(modality, used, projection), missing = 0L)
    } else {
        .projectCounts(projection, modality, used, batch, threads)
    }
    if (projection$standardize) {
        result$scores <- .standardizeScores(result$scores, modality$source)
    }
    result
}

.checkSameKind <- function(projection, modality) {
    describe <- function(kind, logged, width) {
        if (kind == "embedding") {
            paste("an embedding with", width, "dimensions")
        } else {
            paste(toupper(kind), if (logged) "log-values" else "counts")
        }
    }
    fitted <- describe(
        projection$kind, projection$transform == "none", projection$width
    )
    given <- describe(modality$kind, modality$logged, ncol(modality$data))
    if (fitted != given) {
        .abort(
            "The fit was made from ", fitted, " but ", modality$source,
            " holds ", given, "; give data of the same kind."
        )
    }
}

.projectCounts <- function(projection, modality, used, batch, threads) {
    found <- .matchFeatures(projection, modality)
    shared <- which(!is.na(found))
    modality$rows <- modality$rows[found[shared]]
    modality$features <- modality$features[found[shared]]
    correct <- !is.null(batch) && !modality$logged
    if (is.null(batch)) {
        batch <- gl(1L, length(used))
    }
    counts <- .scanCounts(.openCounts(modality, used), batch, threads)

    profile <- projection$profile[shared]
    factors <- array(1, dim(counts$sums))
    if (correct) {
        fitted <- list(sums = profile, detected = projection$detected[shared])
        levelled <- projection$transform %in% c("clr", "log")
        cells <- if (levelled) .filledCells(counts, batch)
        factors <- .native(rust_factors_towards(
            .bulk(counts), lapply(fitted, cbind), as.numeric(cells)
        ))
    }

    # A missing feature is taken to have its fitted mean in every cell.
    selected <- match(projection$selected, shared)
    present <- !is.na(selected)
    loadings <- projection$loadings
    filled <- projection$means[!present] * loadings[!present, , drop = FALSE]
    scheme <- .scheme(
        projection$transform, .sharedTarget(projection, shared), profile,
        factors, selected[present]
    )
    scores <- .scoreCounts(
        counts, scheme, loadings[present, , drop = FALSE],
        sweep(rbind(projection$intercepts), 2L, colSums(filled), "+"), threads
    )
    list(scores = scores, size = counts$size, missing = sum(is.na(found)))
}

# Sizes are taken over the shared features, so the target changes as the size
# of the mean fitted cell does.
.sharedTarget <- function(projection, shared) {
    size <- switch(projection$transform,
        none = ,
        log = function(profile) 1,
        clr = function(profile) exp(mean(log1p(profile))),
        sum
    )
    profile <- projection$profile
    projection$target * (size(profile[shared]) / size(profile))
}

# For each fitted feature, its index among the modality's features, or NA.
.matchFeatures <- function(projection, modality) {
    fitted <- projection$features
    given <- as.character(modality$features)
    n <- length(projection$profile)
    if (identical(fitted, given) && length(modality$rows) == n) {
        return(seq_len(n))
    }
    if (!length(fitted) || !length(given)) {
        .abort(
            "The features of ", modality$source, " cannot be matched to the ",
            "fit's without names on both sides; name them, or give the same ",
            .count(n), " unnamed features to both."
        )
    }
    # A repeated name does not say which feature it means.
    unclear <- c(NA, "", fitted[duplicated(fitted)], given[duplicated(given)])
    found <- match(fitted, given)
    found[fitted %in% unclear] <- NA
    absent <- is.na(found[projection$selected])
    if (mean(!absent) < .LEAST_MATCHED) {
        .abort(
            "Only ", .count(sum(!absent)), " of the ", .count(length(absent)),
            " features that the fit uses are in ", modality$source,
            ", which lacks ", .quoted(fitted[projection$selected][absent], 3L),
            "; name the features as in the fitted data."
        )
    }
    found
}
