test_that("the bars are the modalities' support, first domain on top", {
    set.seed(1)
    spe <- simulateTissue(200, 3, modalities = c("RNA", "ADT"), features = 30)
    fit <- bayscFit(baysc(spe, verbose = FALSE))
    plot <- plotSupport(fit)
    expectDraws(plot)
    bars <- drawnLayer(plot)
    bars <- bars[order(-as.numeric(bars$y), bars$xmin + bars$xmax), ]
    expect_equal(bars$xmax - bars$xmin, c(t(modalitySupport(fit))))
})
