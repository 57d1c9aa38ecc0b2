# The domains' shares of each sample, on the scale on which they are tested.

# From samples x domains 'counts', as domains x samples: the 'logits', and the
# variance that 'counting' gives them. For each domain, how much of a true
# change in log odds its logits show: the 'slopes'.
#
# The mean of a logit depends on the number of cells, which may differ between
# the 'groups'. So each is the mean over all subsamples of one size.
.shareScale <- function(counts, groups) {
    sizes <- rowSums(counts)
    size <- round(min(tapply(sizes, groups, stats::median)))
    logit <- function(held, among) {
        stats::qlogis((held + 0.5) / (among + 1))
    }
    # The counts of a subsample that are not next to impossible.
    likely <- function(share) {
        rarer <- min(share, 1 - share)
        ends <- stats::qbinom(c(1e-9, 1 - 1e-9), size, rarer)
        if (share > 0.5) size - ends[[2L]]:ends[[1L]] else ends[[1L]]:ends[[2L]]
    }
    logits <- mapply(function(held, among) {
        if (among <= size) {
            return(logit(held, among))
        }
        drawn <- likely(held / among)
        sum(stats::dhyper(drawn, held, among - held, size) * logit(drawn, size))
    }, counts, sizes)
    moments <- vapply(colMeans(counts / sizes), function(share) {
        drawn <- likely(share)
        chances <- stats::dbinom(drawn, size, share)
        centred <- logit(drawn, size) - sum(chances * logit(drawn, size))
        colSums(chances * centred * cbind(centred, drawn))
    }, numeric(2L))
    list(
        logits = t(matrix(logits, nrow(counts))),
        counting = outer(pmax(moments[1L, ], 1e-12), size / sizes),
        slopes = pmax(moments[2L, ], 1e-3)
    )
}
