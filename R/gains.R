# Gains: a multiplier for each feature in each batch, applied to raw counts.

# A total from this many cells is half trusted.
.HALF_TRUST <- 10

# The pseudo-bulk, as features x batches: the 'sums' that gains act on, and the
# number of cells in which a feature is 'detected'.
.bulk <- function(counts) {
    binary <- counts$modality$kind == "atac"
    list(
        sums = if (binary) counts$detected else counts$sums,
        detected = counts$detected
    )
}

# The log of each feature's share of each column, and the trust in it from 0
# to 1. Trust comes from detection, which scaling a feature does not change.
.logShares <- function(bulk) {
    seen <- bulk$sums > 0
    shares <- sweep(bulk$sums, 2L, colSums(bulk$sums), "/")
    list(
        log = log(ifelse(seen, shares, 1)),
        trust = seen * bulk$detected^2 / (bulk$detected^2 + .HALF_TRUST^2)
    )
}

# Gains that bring each column of a pseudo-bulk to a weighted geometric mean.
# A feature that is absent or rare in a batch may mark a domain that the batch
# lacks, so there it neither counts towards the mean nor is corrected.
.batchGains <- function(bulk) {
    shares <- .logShares(bulk)
    say <- colSums(bulk$detected) / .distortion(bulk)^2
    weights <- sweep(shares$trust, 2L, say, "*")
    centre <- rowSums(weights * shares$log) /
        pmax(rowSums(weights), .Machine$double.xmin)
    exp(shares$trust * (centre - shares$log))
}

# In counts, a feature's mean where it is detected follows from how often it is.
# This is each column's variance about that trend, which rescaled features
# raise, so that the common profile can lean on the batches that are intact.
.distortion <- function(bulk) {
    vapply(seq_len(ncol(bulk$sums)), function(batch) {
        seen <- which(bulk$detected[, batch] > 0 & bulk$sums[, batch] > 0)
        if (length(seen) < 10L) {
            return(1)
        }
        seen <- seen[order(bulk$detected[seen, batch])]
        level <- log(bulk$sums[seen, batch] / bulk$detected[seen, batch])
        0.01 + mean(diff(level)^2) / 2
    }, 1)
}

# Gains that bring each column of a pseudo-bulk to a one-column 'reference'.
.gainsTowards <- function(bulk, reference) {
    shares <- .logShares(bulk)
    goal <- lapply(.logShares(reference), drop)
    exp(shares$trust * goal$trust * (goal$log - shares$log))
}

# Rescales each batch's gains so that its mean cell totals 'depth'. Scaling to a
# library size undoes this, but the pseudo-count of the log-ratio does not.
.equaliseDepth <- function(gains, counts, batch, depth = NULL) {
    cells <- tabulate(batch[counts$size > 0], nlevels(batch))
    totals <- colSums(.bulk(counts)$sums * gains)
    if (is.null(depth)) {
        depth <- sum(totals) / sum(cells)
    }
    sweep(gains, 2L, ifelse(totals > 0, depth * cells / totals, 1), "*")
}
