test_that("pseudo-bulk totals equal direct sums", {
    counts <- factorCounts(30L, 90L) / 7
    groups <- factor(rep(c(1L, 3L), 40L), 1:3)
    opened <- .openCounts(countModality(counts), 11:90)
    bulk <- .bulk(.scanCounts(opened, groups, 2L, most = 0))
    members <- outer(as.integer(groups), 1:3, "==")
    expect_equal(bulk$sums, unname(counts[, 11:90] %*% members))
    expect_equal(bulk$detected, unname((counts[, 11:90] > 0) %*% members))
})

test_that("a batch with rescaled genes lands on the batch that it copies", {
    counts <- factorCounts(150L, 400L, depth = 3)
    factors <- withr::with_seed(2L, exp(rnorm(150L, sd = 0.7)))
    both <- cbind(counts, counts * factors)
    gap <- function(kind, batch) {
        scores <- embedAll(both, kind, dims = 6L, batch = batch)$scores
        relativeChange(scores[1:400, ], scores[401:800, ])
    }
    for (kind in c("rna", "adt")) {
        expect_gt(gap(kind, NULL), 0.5)
        expect_lt(gap(kind, gl(2L, 400L)), 0.01)
    }
})
