test_that("a changed constant reaches both the embedding and the chains", {
    spe <- smallTissue()
    expect_identical(nlevels(fitDefault(spe)$baysc_domain), 3L)
    withr::local_options(
        BaySC.calibration = list(components = 4, domain_significance = 1e9)
    )
    fit <- bayscFit(fitDefault(spe))
    expect_length(fit@sizes, 1L)
    expect_identical(ncol(fit@details$modalities$RNA$projection$loadings), 4L)
})

test_that("a misspelt constant is refused", {
    withr::local_options(BaySC.calibration = list(gnes = 1))
    expectRefusal(.calibration(), "no constant is called 'gnes'")
})
