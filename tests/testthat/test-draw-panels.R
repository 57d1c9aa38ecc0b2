test_that("fifty samples of unequal size each fill a panel", {
    skipUnlessLong()
    spe <- randomCohort(threeBands, 50L, 40L)
    sample <- as.integer(factor(spe$sample_id, unique(spe$sample_id)))
    SpatialExperiment::spatialCoords(spe) <-
        SpatialExperiment::spatialCoords(spe) * ifelse(sample == 1L, 10, 1)
    spe$core <- paste0("a_rather_long_name_of_core_", sample)
    plot <- plotDomains(spe, "domain", sample = "core")
    points <- drawnLayer(plot)
    widths <- tapply(points$x, points$PANEL, function(x) diff(range(x)))
    expect_gt(min(widths) / max(widths), 0.7)
    expect_match(plot$labels$caption, "not to scale")
    expectDraws(plot)
})

test_that("names are shortened only so far as they stay distinct", {
    shorten <- function(names) .shortened(names, names, 6L)
    expect_identical(shorten(c("first_core", "ok")), c("firs..", "ok"))
    expect_identical(shorten(c("core_001", "core_002")), c(".._001", ".._002"))
    middle <- c("core_1_left", "core_2_left")
    expect_identical(shorten(middle), middle)
})
