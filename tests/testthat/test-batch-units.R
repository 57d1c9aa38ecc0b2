batchesOf <- function(fitted) batchEffects(bayscFit(fitted))$batch

test_that("pieces of like tissue with effects of their own are batches", {
    spe <- piecesOnSlide(0.3)
    said <- capture_messages(fitted <- withr::with_seed(1L, baysc(spe)))
    expect_match(said, "'piece 1'.* corrected as batches", all = FALSE)
    expectRecovered(fitted)
    expect_length(batchesOf(fitted), 6L)
    expect_length(batchesOf(fitDefault(spe, batch = FALSE)), 0L)
    expectRecovered(fitFiles(saveParts(list(spe))), spe$domain)
})

test_that("different organs on one slide keep their domains", {
    organs <- function(x, y, sample) 2L * sample - (x < 0.5)
    spe <- piecesOnSlide(0, organs)
    fitted <- expect_silent(fitDefault(spe[, spe$piece <= 2L]))
    expectRecovered(fitted)
    expect_length(batchesOf(fitted), 0L)
})

test_that("serial sections are batches, and stay linked", {
    spe <- randomCohort(threeBands, 5L, 400L, sd = 0.3)
    z <- c(0, 0.01, 0.02, 0.2, 0.6)[factor(spe$sample_id)]
    coords <- cbind(SpatialExperiment::spatialCoords(spe), z)
    fitted <- fitDefault(withOneSample(spe), coords = coords)
    expectRecovered(fitted, least = 0.9)
    expect_identical(batchesOf(fitted), paste("section", 1:5))
    drawn <- plotDomains(fitted) + ggplot2::facet_wrap("z")
    expect_identical(nlevels(drawnLayer(drawn)$PANEL), 5L)
    said <- capture_messages(.readInput(spe, coords = coords))
    expect_match(said, "third coordinate .* plays no part", all = FALSE)
})

test_that("fields of view are batches only where the counts jump", {
    spe <- cutIntoSamples(latticeOf(threeBands, side = 48L), 2L)
    spe$fov <- spe$piece
    expect_length(batchesOf(fitDefault(spe)), 0L)
    jumping <- withr::with_seed(1L, withGeneFactors(spe, spe$fov, 0.4))
    fitted <- fitDefault(jumping)
    expectRecovered(fitted)
    expect_setequal(batchesOf(fitted), paste("fov", 1:4))
})
