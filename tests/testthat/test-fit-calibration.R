test_that("a changed constant reaches both the embedding and the chains", {
    spe <- smallTissue()
    usual <- bayscFit(fitDefault(spe))
    expect_gt(max(usual@details$model$scales[[6L]]$rounds), 0)
    withr::local_options(BaySC.calibration = list(genes = 20, niche_rounds = 0))
    fit <- bayscFit(fitDefault(spe))
    expect_identical(max(fit@details$model$scales[[6L]]$rounds), 0)
    expect_length(fit@details$modalities$RNA$projection$selected, 20L)
})

test_that("a misspelt constant is refused", {
    withr::local_options(BaySC.calibration = list(gnes = 1))
    expectRefusal(.calibration(), "no constant is called 'gnes'")
})
