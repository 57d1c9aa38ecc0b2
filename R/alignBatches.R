# Removes what gains leave of a batch effect, or all of it where there are no
# counts to scale: one offset for each batch in each modality's scores.

# Cells of each batch on which the effect of its gains is measured.
.PROBED_CELLS <- 500L

# For each modality, its aligned 'scores' and, as 'recipe', what .placeCells()
# needs to bring new cells to them.
.embedModalities <- function(input, options, graph) {
    threads <- options$threads
    lapply(input$modalities, function(modality) {
        embedded <- .embed(
            modality, input$used, options$model, options$control$dims,
            input$batch, threads
        )
        several <- nlevels(input$batch) > 1L
        expected <- if (several) .undoGains(embedded, modality, input, threads)
        found <- .findOffsets(
            embedded$scores, graph, input$batch, threads, expected
        )
        if (several) {
            embedded$scores <- .shiftBatches(
                embedded, found$offsets, input$batch, embedded$projection
            )
        }
        list(scores = embedded$scores, recipe = list(
            projection = embedded$projection, anchors = found$reference
        ))
    })
}

# The scores of new cells, aligned with the fitted ones, and the number of
# features that are 'missing'. Gains distort a batch that has only some of the
# domains, so each batch gets them only if it then matches better.
.placeCells <- function(modality, recipe, input, graph, threads) {
    batch <- input$batch
    place <- function(projected, expected = NULL) {
        found <- .findOffsets(
            projected$scores, graph, batch, threads, expected, recipe$anchors
        )
        projected$scores <- .shiftBatches(
            projected, found$offsets, batch, recipe$projection
        )
        c(projected, found["misfits"])
    }
    project <- function(batch) {
        .project(recipe$projection, modality, input$used, batch, threads)
    }
    raw <- project(NULL)
    placed <- place(raw)
    if (.takesGains(modality)) {
        gained <- project(batch)
        gained <- place(gained, .batchMeans(raw$scores - gained$scores, batch))
        better <- (gained$misfits < placed$misfits)[batch]
        placed$scores[better, ] <- gained$scores[better, ]
    }
    placed[c("scores", "missing")]
}

.takesGains <- function(modality) {
    modality$kind != "embedding" && !modality$logged
}

# 'expected' are the offsets if there is no batch effect; by default, none.
.findOffsets <- function(scores, graph, batch, threads, expected = NULL,
                         anchors = list()) {
    if (is.null(expected)) {
        expected <- matrix(0, nlevels(batch), ncol(scores))
    }
    .native(rust_align(
        scores, graph, as.integer(batch), expected, anchors, threads
    ))
}

# The offsets that would take each batch back to where it lay without gains.
.undoGains <- function(embedded, modality, input, threads) {
    if (!.takesGains(modality)) {
        return(NULL)
    }
    share <- .PROBED_CELLS / tabulate(input$batch)
    at <- .fittingCells(embedded$size, share[input$batch])
    cells <- input$used[at]
    raw <- .project(embedded$projection, modality, cells, threads = threads)
    change <- raw$scores - embedded$scores[at, , drop = FALSE]
    .batchMeans(change, input$batch[at])
}

# Over the rows that are not all zero; 0 for a batch without any.
.batchMeans <- function(x, batch) {
    sums <- matrix(0, nlevels(batch), ncol(x))
    sums[tabulate(batch, nlevels(batch)) > 0L, ] <- rowsum(x, as.integer(batch))
    sums / pmax(tabulate(batch[rowSums(x != 0) > 0], nlevels(batch)), 1L)
}

# An empty cell's scores stay 0.
.shiftBatches <- function(embedded, offsets, batch, projection) {
    scores <- embedded$scores
    filled <- embedded$size > 0
    for (column in seq_len(ncol(scores))) {
        scores[, column] <- scores[, column] + filled * offsets[batch, column]
    }
    if (projection$standardize) .standardizeScores(scores, "'x'") else scores
}
