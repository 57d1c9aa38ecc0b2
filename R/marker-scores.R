# Compares the features of one modality between domains, a sample at a time.

# Domains x features: the 'mean', the share 'detected', and the mean 'effect'
# and 'auc' over the 'others', a matrix of the domains that each is compared
# with. 'counts' has a 'size' for each cell, and is scanned by 'sample'.
.markerScores <- function(counts, domain, sample, threads) {
    held <- .crossCounts(domain, sample) + 0
    # A pair of domains weighs in each sample by its pairs of cells. One cell
    # has no variance.
    paired <- list(effect = held * (held > 1), auc = held)
    totals <- lapply(paired, function(cells) {
        pairs <- `diag<-`(tcrossprod(cells), 0)
        ifelse(pairs > 0, 1 / (pairs * rowSums(pairs > 0)), 0)
    })
    averaging <- .domainAveraging(held)
    zero <- matrix(0, nlevels(domain), nrow(counts$detected))
    scores <- list(mean = zero, detected = zero, effect = zero, auc = zero)
    members <- split(seq_along(sample), sample)
    for (index in seq_along(members)) {
        at <- members[[index]]
        present <- which(held[, index] > 0)
        weights <- Map(function(cells, total) {
            tcrossprod(cells[present, index]) * total[present, present]
        }, paired, totals)
        shares <- averaging[, col(held)[held > 0] == index, drop = FALSE]
        codes <- match(as.integer(domain[at]), present)
        entries <- cumsum(counts$detected[, index]) %/% .MOST_ENTRIES
        for (features in split(seq_along(entries), entries)) {
            found <- .native(rust_score_markers(
                .viewCounts(counts, at, features), as.numeric(counts$size[at]),
                codes, weights, threads
            ))
            found$detected <- .paddedLogit(found$detected)
            for (field in c("mean", "detected")) {
                scores[[field]][, features] <- scores[[field]][, features] +
                    shares %*% found[[field]]
            }
            for (field in names(weights)) {
                scores[[field]][present, features] <-
                    scores[[field]][present, features] + found[[field]]
            }
        }
    }
    scores$detected[] <- .paddedShare(scores$detected)
    c(scores, list(others = (totals$auc > 0) / rowSums(totals$auc > 0)))
}

# Shares are averaged over samples on this scale, on which 0 and 1 are finite.
.paddedLogit <- function(share) {
    stats::qlogis((share + 0.01) / 1.02)
}

.paddedShare <- function(logit) {
    round(pmin(pmax(1.02 * stats::plogis(logit) - 0.01, 0), 1), 12L)
}

# The matrix that takes a value for each domain in each sample, where 'held' has
# cells, to one for each domain: its least-squares value in the mean of the
# samples that it is linked with.
.domainAveraging <- function(held) {
    linked <- tcrossprod(held) > 0
    for (doubling in seq_len(ceiling(log2(nrow(held))))) {
        linked <- crossprod(linked) > 0
    }
    later <- duplicated(max.col(linked, "first")[max.col(t(held), "first")])
    filled <- held > 0
    domain <- outer(row(held)[filled], seq_len(nrow(held)), "==") + 0
    # The effects of the later samples are eliminated first.
    shares <- later * t(held) / colSums(held)
    centred <- held[filled] * (domain - shares[col(held)[filled], ])
    first <- solve(crossprod(centred, domain), t(centred))
    cells <- proportions(linked %*% t(domain * held[filled]), 1L)
    first + cells - (cells %*% domain) %*% first
}

# The scan of some 'cells' by 'sample', and which of them are 'filled'.
.markerCounts <- function(modality, cells, sample, threads) {
    counts <- .scanCounts(.openCounts(modality, cells), sample, threads)
    if (modality$kind == "adt" && !modality$logged) {
        counts$size <- unlist(lapply(.blockPositions(counts), function(at) {
            .native(rust_geometric_sizes(.viewCounts(counts, at), threads))
        }))
    }
    counts$filled <- counts$size > 0
    counts
}

# The .markerCounts() of the 'kept' cells, whose sizes then average 1.
.markerCountsAmong <- function(counts, kept) {
    counts$cells <- counts$cells[kept]
    if (!is.null(counts$view)) {
        counts$view$columns <- counts$view$columns[kept]
    }
    held <- tabulate(counts$groups[kept], nlevels(counts$groups)) > 0L
    counts$detected <- counts$detected[, held, drop = FALSE]
    counts$groups <- .asGroups(counts$groups[kept])
    size <- counts$size[kept]
    counts$size <- if (!counts$modality$logged) size / mean(size)
    counts
}
