# Removes the batch effects of one embedded modality. The method is in the
# core's module 'batch'.

# 'state' has the 'scores', 'graph', 'batch', 'calibration' and 'threads'. Adds
# each batch's 'offsets', and the record of the 'batches'.
.correctBatches <- function(embedded, state) {
    given <- state$batch
    state <- .withVariation(state)
    joined <- .native(rust_join_seamless(state))
    if (max(joined) == 1L) {
        embedded$batches <- .recordBatches(given, joined)
        return(embedded)
    }
    if (max(joined) < length(joined)) {
        state <- .withVariation(state, batch = joined[given])
    }
    scaled <- list()
    counts <- embedded$counts
    if (!is.null(counts) && !counts$modality$logged) {
        reembed <- function(factors) {
            factors <- factors[, joined, drop = FALSE]
            .embedCounts(counts, embedded$settings, state$threads, factors)
        }
        sums <- t(rowsum(t(.bulk(counts)$sums), joined))
        pilot <- reembed(
            .native(rust_equalising_factors(sums, sum(counts$detected)))
        )
        scaled <- .batchFactors(pilot, .withVariation(state, pilot$scores))
        if (scaled$spread > 0) {
            embedded <- reembed(exp(-scaled$logs))
            state <- .withVariation(state, embedded$scores)
        }
    }
    aligned <- .native(rust_align(state, scaled))
    embedded$scores <- aligned$scores
    embedded$offsets <- aligned$offsets[joined, , drop = FALSE]
    embedded$batches <- .recordBatches(given, joined, aligned, scaled$spread)
    embedded
}

.withVariation <- function(state, scores = state$scores, batch = state$batch) {
    state[c("scores", "batch")] <- list(scores, batch)
    state$variation <- .native(rust_batch_variation(state))
    state
}
