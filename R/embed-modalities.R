# Embeds every modality of a fit, and removes its batch effects.

# For each modality: its 'scores'; a record of the 'batches'; as 'kept', what a
# prediction needs to bring new cells to them; and as 'origin', what
# .rescore() needs once the scores are gone.
.embedModalities <- function(input, options) {
    Map(function(modality, name) {
        embedded <- .embedUnaligned(modality, name, input, options)
        .alignModality(embedded, input, options)
    }, input$modalities, names(input$modalities))
}

# All of that which needs the counts: on the features that all samples measured
# and that show tissue.
.embedUnaligned <- function(modality, name, input, options) {
    counts <- NULL
    if (modality$kind != "embedding") {
        kept <- modality
        if (isFALSE(options$control$technical)) {
            kept <- .withoutTechnical(modality, options$verbose)
        }
        counts <- .scanShared(kept, name, input, options)
        counts$graph <- input$graph
        .reportFailedMarkers(counts, input, options$verbose)
    }
    embed <- function(factors) {
        .embed(
            modality, input$used, options$model, options$control$dims,
            options$threads,
            counts = counts, factors = factors, graph = input$graph
        )
    }
    # Cell types mean the same in every batch.
    embedded <- if (isTRUE(modality$types) || nlevels(input$batch) == 1L) {
        embed(NULL)
    } else {
        .scaleBatches(embed, counts, input, options)
    }
    c(embedded, list(modality = modality))
}

# And the rest, for which the 'scores' will do.
.alignModality <- function(embedded, input, options) {
    modality <- embedded$modality
    state <- .batchState(embedded$scores, input, options)
    if (!is.null(embedded$correction)) {
        embedded <- .alignBatches(embedded, state)
        state$scores <- embedded$scores
    }
    embedded$scores <- NULL
    standardize <- options$model == "paper"
    if (standardize) {
        state$scores <- .standardizeScores(state$scores, modality$source)
    }
    embedded$projection$standardize <- standardize
    list(
        scores = state$scores, batches = embedded$batches, origin = embedded,
        kept = list(
            projection = embedded$projection, offered = length(modality$rows),
            rows = match(embedded$counts$modality$rows, modality$rows),
            aliases = embedded$counts$modality[c("identifiers", "symbols")],
            anchors = if (!isTRUE(modality$types)) .native(rust_anchors(state))
        )
    )
}

.batchState <- function(scores, input, options) {
    list(
        scores = scores, graph = input$graph, batch = input$batch,
        calibration = .calibration(), threads = options$threads
    )
}

# The scores that the used cells at positions 'at' had.
.rescore <- function(origin, input, at, threads) {
    axes <- origin$projection
    scores <- if (is.null(origin$counts)) {
        .suppliedScores(origin$modality, input$used[at], axes)$scores
    } else {
        .fittedScores(origin, threads, at)
    }
    if (!is.null(origin$offsets)) {
        filled <- if (is.null(origin$counts)) {
            rowSums(scores != 0) > 0
        } else {
            origin$size[at] > 0
        }
        shifts <- rbind(0, origin$offsets)
        scores <- scores + shifts[1L + filled * as.integer(input$batch[at]), ]
    }
    if (isTRUE(axes$standardize)) {
        scores <- .standardizeScores(scores, origin$modality$source)
    }
    scores
}
