spe <- smallTissue(signal = 0.6)
colnames(spe) <- paste0("cell", seq_len(ncol(spe)))
SpatialExperiment::spatialCoords(spe)[4L, 1L] <- NA
spe <- fitPaper(spe, weights = 0.2, lambda = 0)
fit <- bayscFit(spe)

test_that("affinity and uncertainty follow from the co-membership matrix", {
    together <- coMembership(fit)
    expect_true(all(is.na(together[4L, ])) && isSymmetric(together))
    together <- together[-4L, -4L]
    diag(together) <- NA
    direct <- vapply(levels(spe$baysc_domain), function(domain) {
        rowMeans(together[, spe$baysc_domain[-4L] == domain], na.rm = TRUE)
    }, numeric(nrow(together)))
    expect_equal(domainAffinity(fit)[-4L, ], direct)
    expect_equal(spe$baysc_uncertainty[-4L], 1 - unname(apply(direct, 1L, max)))
    expect_gt(stats::sd(spe$baysc_uncertainty[-4L]), 0.01)
})

test_that("a fit follows cells that are subset or reordered", {
    at <- c(90L, 4L, 7L, 1L)
    part <- bayscFit(spe[, at])
    expect_identical(domainAffinity(part), domainAffinity(fit)[at, ])
    expect_identical(coMembership(part), coMembership(fit)[at, at])
    expect_identical(coMembership(fit, colnames(spe)[at]), coMembership(part))
    expect_identical(
        coMembership(part, c(TRUE, FALSE, TRUE, FALSE)),
        coMembership(fit, c(90, 7))
    )
})

test_that("a fit refuses other cells", {
    other <- smallTissue(120L, layout = "scattered")
    S4Vectors::metadata(other) <- S4Vectors::metadata(spe)
    expectRefusal(bayscFit(other), "cannot be matched")
    expectRefusal(bayscFit(spe, "other"), "no fit called 'other'")
    for (cells in list(0, 151, 1.5, NA, "absent", TRUE, factor(1))) {
        expectRefusal(coMembership(fit, cells), "'cells' must be")
    }
    expectRefusal(coMembership(fit, rep(1L, 20001L)), "at most 20,000")
})

test_that("the chains are described", {
    trace <- chainTrace(fit)
    expect_named(trace, c("chain", "sweep", "k", "logPosterior", "kept"))
    expect_identical(trace$sweep, rep(1:12, 2L))
    expect_identical(trace$kept, trace$sweep > 6L)
    expect_identical(diag(chainAgreement(fit)), c(1, 1))
    expect_lt(chainAgreement(fit)[1L, 2L], 1)
    expect_output(show(fit), "paper model on 149 cells\ndomains: 3 \\(given\\)")
})

test_that("a fit survives saving, and a damaged or newer one is refused", {
    path <- withr::local_tempfile()
    saveRDS(fit, path)
    expect_identical(domainAffinity(readRDS(path)), domainAffinity(fit))
    expectRefusal(mDIC("a fit"), "must be a SpatialExperiment")
    fit@draws$history[1L] <- -1L
    expectRefusal(domainAffinity(fit), "damaged")
    fit@version <- 99L
    expectRefusal(mDIC(fit), "format version 99")
})
