# Removes what factors leave of a batch effect, or all of it where there are no
# counts to scale: one offset for each batch in each modality's scores.

# Cells of each batch on which the effect of its factors is measured.
.PROBED_CELLS <- 500L

# For each modality, its aligned 'scores' and, as 'kept', what a prediction
# needs to bring new cells to them.
.embedModalities <- function(input, options, graph) {
    threads <- options$threads
    lapply(input$modalities, function(modality) {
        embedded <- .embed(
            modality, input$used, options$model, options$control$dims,
            input$batch, threads
        )
        aligned <- .native(rust_align(
            embedded, graph, as.integer(input$batch),
            .probeFactors(embedded, modality, input, threads), .calibration(),
            threads
        ))
        scores <- aligned$scores
        if (is.null(scores)) {
            scores <- embedded$scores
        } else if (embedded$projection$standardize) {
            scores <- .standardizeScores(scores, "'x'")
        }
        list(scores = scores, kept = list(
            projection = embedded$projection, anchors = aligned$anchors
        ))
    })
}

# Some 'cells' of each batch, and the 'scores' that they have without factors.
.probeFactors <- function(embedded, modality, input, threads) {
    if (nlevels(input$batch) == 1L || !.holdsCounts(modality)) {
        return(list())
    }
    share <- .PROBED_CELLS / tabulate(input$batch)
    at <- .fittingCells(embedded$size, share[input$batch])
    axes <- embedded$projection
    counts <- .openCounts(modality, input$used[at])
    counts$size <- embedded$size[at]
    scheme <- .scheme(
        axes$transform, axes$target, axes$profile,
        rep(1, length(axes$profile)), axes$selected
    )
    scores <- .scoreCounts(
        counts, scheme, gl(1L, length(at)), axes$loadings, axes$intercepts,
        threads
    )
    if (axes$standardize) {
        scores <- .standardizeScores(scores, modality$source)
    }
    list(cells = at, scores = scores)
}
