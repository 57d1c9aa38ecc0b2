test_that("a large object is learnt on a sample, and all of it is labelled", {
    skipUnlessLong()
    spe <- smallTissue(.PAPER_MOST_CELLS + 500L, pattern = "layers")
    fitted <- fitPaper(spe, k = 3L, chains = 2L)
    expect_gt(compareDomains(spe$domain, fitted$baysc_domain)[["ari"]], 0.95)
    expect_false(anyNA(fitted$baysc_uncertainty))
    expect_identical(dim(domainAffinity(bayscFit(fitted))), c(ncol(spe), 3L))
    expect_gt(min(checkDomains(fitted)$support), 0.9)
})

test_that("empty cells take their neighbours' domain, even at lambda 0", {
    spe <- smallTissue(300L, pattern = function(x, y) x > stats::median(x))
    position <- SpatialExperiment::spatialCoords(spe)[, 1L]
    empty <- c(head(order(position), 4L), tail(order(position), 4L))
    SingleCellExperiment::counts(spe)[, empty] <- 0
    out <- fitPaper(spe, lambda = 0, k = 2L)
    expect_equal(mclust::adjustedRandIndex(out$baysc_domain, spe$domain), 1)
})

test_that("modalities that see different domains give all, with support", {
    spe <- smallTissue(
        240L,
        modalities = c("RNA", "ADT"),
        profiles = list(RNA = c(1, 2, 2), ADT = c(1, 1, 2))
    )
    out <- fitPaper(spe, chains = 4L)
    expect_gt(mclust::adjustedRandIndex(out$baysc_domain, spe$domain), 0.95)
    fit <- bayscFit(out)
    expect_identical(modalityWeights(fit), c(RNA = 1, ADT = 1))
    found <- apply(table(spe$domain, out$baysc_domain), 1L, which.max)
    support <- modalitySupport(fit)[found, ]
    expect_equal(unname(rowSums(support)), rep(1, 3L))
    expect_gt(support[1L, "RNA"], support[3L, "RNA"] + 0.3)
})

test_that("a weight of 0 leaves a modality out", {
    spe <- smallTissue(modalities = c("RNA", "ADT"))
    both <- fitPaper(spe, weights = c(ADT = 0, RNA = 1))
    SingleCellExperiment::altExps(spe) <- list()
    expect_identical(mDIC(bayscFit(both)), mDIC(bayscFit(fitPaper(spe))))
    expect_true(all(modalitySupport(bayscFit(both))[, "ADT"] == 0))
})

test_that("the published sampler finds the domains, and cannot merge them", {
    spe <- smallTissue(300L, pattern = "layers")
    published <- list(sampler = "published", sweeps = 10L, initialK = 3L)
    expectRecovered(fitPaper(spe, control = published, seed = 2L))
    expect_warning(
        merged <- fitPaper(spe, k = NULL, lambda = 5000), "one domain"
    )
    expect_identical(nlevels(merged$baysc_domain), 1L)
    kept <- suppressWarnings(
        fitPaper(spe, k = NULL, lambda = 5000, control = published)
    )
    expect_gt(nlevels(kept$baysc_domain), 1L)
    expectRefusal(
        fitPaper(spe, control = c(published, proposals = 2L)), "single cells"
    )
    expectRefusal(fitPaper(spe, control = list(sampler = "x")), "'published'")
})

test_that("tempering equals scaling the weights and lambda, but for mDIC", {
    spe <- smallTissue(signal = 0.3)
    fit <- function(...) bayscFit(suppressWarnings(fitPaper(spe, ...)))
    tempered <- fit(lambda = 8, control = list(sweeps = 12L, temper = 0.25))
    scaled <- fit(lambda = 2, weights = 0.25)
    expect_identical(chainTrace(tempered), chainTrace(scaled))
    expect_equal(mDIC(tempered), 4 * mDIC(scaled))
})
