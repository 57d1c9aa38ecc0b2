test_that("the search covers lambda 0 once, and takes the lowest criterion", {
    for (layout in c("hexagonal", "scattered")) {
        spe <- smallTissue(layout = layout, pattern = "layers")
        grid <- tunePaper(spe, lambda = NULL)
        expect_identical(as.vector(table(grid$radius)), c(5L, 4L))
        expect_identical(which(grid$lambda == 0), 1L)
        fit <- bayscFit(suppressWarnings(fitPaper(spe, lambda = NULL)))
        expect_identical(mDIC(fit), grid$mDIC[[which.min(grid$criterion)]])
    }
})

test_that("clusters without a spatial pattern get lambda 0", {
    spe <- smallTissue(200L, pattern = "random")
    expect_match(
        capture_messages(x <- fitPaper(spe, lambda = NULL, verbose = TRUE)),
        "no spatial pattern",
        all = FALSE
    )
    expect_identical(bayscFit(x)@settings$lambda, 0)
    expectRecovered(x)
})

test_that("the published sampler runs the paper's grid, by mDIC", {
    spe <- smallTissue(layout = "square", pattern = "layers")
    grid <- tunePaper(
        spe,
        lambda = NULL, k = NULL, radius = 0.1,
        control = list(sampler = "published", sweeps = 6L, initialK = 8L)
    )
    degree <- .spatialGraph(quietInput(spe), 0.1)$degree
    expect_identical(grid$lambda[[1L]], 0)
    expect_true(all(grid$lambda < 8 / degree) && nrow(grid) > 2L)
    expect_identical(grid$criterion, grid$mDIC)
})
