# Removes the batch effects of one embedded modality. The method is in the
# core's module 'batch'.

# The first step. embed(factors) embeds the 'counts', which may be NULL. Adds a
# 'correction': which batches are 'joined' as one, and how they were 'scaled'.
.scaleBatches <- function(embed, counts, input, options) {
    state <- .batchState(NULL, input, options)
    embedded <- NULL
    joined <- seq_len(nlevels(input$batch))
    if (any(rowSums(.crossCounts(input$sample, input$batch) > 0L) > 1L)) {
        embedded <- embed(NULL)
        joined <- .native(
            rust_join_seamless(.withVariation(state, embedded$scores))
        )
        state$batch <- joined[state$batch]
    }
    scaled <- list()
    if (max(joined) > 1L && isFALSE(counts$modality$logged)) {
        sums <- t(rowsum(t(.bulk(counts)$sums), joined))
        equal <- .native(rust_equalising_factors(sums, sum(counts$detected)))
        pilot <- embed(equal[, joined, drop = FALSE])
        scaled <- .batchFactors(pilot, .withVariation(state, pilot$scores))
        if (scaled$spread > 0) {
            embedded <- embed(exp(-scaled$logs)[, joined, drop = FALSE])
        }
        if (scaled$spread > .LARGE_SPREAD) {
            scaled$logs <- .withMatchedLogs(scaled, embedded, state)
            embedded <- embed(exp(-scaled$logs)[, joined, drop = FALSE])
        }
    }
    c(
        if (is.null(embedded)) embed(NULL) else embedded,
        list(correction = list(joined = joined, scaled = scaled))
    )
}

# The second step, on the scores in a .batchState(), which may be of other
# cells. Adds each batch's 'offsets', and the record of the 'batches'.
.alignBatches <- function(embedded, state) {
    given <- state$batch
    joined <- embedded$correction$joined
    scaled <- embedded$correction$scaled
    embedded$correction <- NULL
    if (max(joined) == 1L) {
        embedded$batches <- .recordBatches(given, joined)
        return(embedded)
    }
    state$batch <- joined[given]
    state <- .withVariation(state, state$scores)
    aligned <- .native(rust_align(state, scaled))
    embedded$scores <- aligned$scores
    embedded$offsets <- aligned$offsets[joined, , drop = FALSE]
    embedded$batches <- .recordBatches(given, joined, aligned, scaled$spread)
    embedded
}

.withVariation <- function(state, scores) {
    state$scores <- scores
    state$variation <- .native(rust_batch_variation(state))
    state
}
