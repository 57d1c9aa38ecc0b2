spe <- smallTissue(modalities = c("RNA", "ADT"))

test_that("each row is the fit that baysc() gives at those settings", {
    radius <- .spatialGraph(.readInput(spe, verbose = FALSE))$spacing * 1:2
    ratios <- data.frame(RNA = c(0.01, 0.03), ADT = c(0.03, 0.01))
    grid <- tunePaper(spe, lambda = 0:1, radius = radius, weights = ratios)
    expect_named(grid, c(
        "lambda", "radius", "k", "mDIC", "pD", "agreement", "weight_RNA",
        "weight_ADT", "criterion"
    ))
    expect_identical(nrow(unique(grid[c(1L, 2L, 7L)])), 8L)
    for (i in c(2L, 7L)) {
        out <- suppressWarnings(fitPaper(
            spe,
            lambda = grid$lambda[i], radius = grid$radius[i],
            weights = c(RNA = grid$weight_RNA[i], ADT = grid$weight_ADT[i])
        ))
        expect_identical(mDIC(bayscFit(out)), grid$mDIC[i])
        expect_identical(
            as.integer(out$baysc_domain), attr(grid, "domains")[, i]
        )
    }
})

test_that("bad grids are refused", {
    expectRefusal(tunePaper(spe, lambda = c(1, NA)), "'lambda'")
    expectRefusal(tunePaper(spe, radius = numeric()), "'radius'")
    expectRefusal(tunePaper(spe, weights = list(c(RNA = 1))), "'weights'")
})
