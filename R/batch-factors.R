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

# Beyond this spread, as between platforms, a factor is far from a shift of the
# scores.
.LARGE_SPREAD <- 0.5

# The logs of .batchFactors() with their part along the directions of tissue,
# which only matching the regions of the 'embedded' cells shows.
.withMatchedLogs <- function(scaled, embedded, state) {
    state <- .withVariation(state, embedded$scores)
    offsets <- .native(rust_align(state, scaled))$offsets
    axes <- embedded$projection
    # The least change in the logs that moves the scores so far.
    moves <- svd(axes$loadings * scaled$slopes[axes$selected])
    held <- moves$d > 1e-3 * moves$d[[1L]]
    steps <- t(offsets %*% moves$v[, held, drop = FALSE]) / moves$d[held]
    logs <- scaled$logs
    logs[axes$selected, ] <- logs[axes$selected, ] -
        moves$u[, held, drop = FALSE] %*% steps
    logs
}
