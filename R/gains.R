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

# Gains that bring each column of a pseudo-bulk to the columns' geometric mean.
# A feature that is absent or rare in a batch may mark a domain that the batch
# lacks, so there it neither counts towards the mean nor is corrected.
.batchGains <- function(bulk) {
    shares <- .logShares(bulk)
    weights <- sweep(shares$trust, 2L, colSums(bulk$detected), "*")
    centre <- rowSums(weights * shares$log) /
        pmax(rowSums(weights), .Machine$double.xmin)
    exp(shares$trust * (centre - shares$log))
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
