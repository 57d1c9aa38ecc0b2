# A multiplier for each feature in each batch, applied to raw counts.

# The 'logs' of the effects (features x batches) and their 'spread', with what
# rust_align() needs to know of them.
.batchFactors <- function(embedded, state) {
    counts <- embedded$counts
    axes <- embedded$projection
    batch <- as.integer(state$batch)
    # Every batch gets an equal part of the values that may be held at once.
    entries <- tabulate(batch) * sum(counts$detected) / length(batch)
    share <- counts$most / max(batch) / entries
    at <- .fittingCells(counts$size, share[batch])

    features <- length(axes$profile)
    cells <- .describeCells(embedded, at, rep(1, features * max(batch)), batch)
    cells$loadings <- matrix(0, features, ncol(axes$loadings))
    cells$loadings[axes$selected, ] <- axes$loadings
    cells$weights <- replace(numeric(features), axes$selected, axes$weights)
    .native(rust_batch_factors(state, cells))
}
