test_that("the lowest mDIC of each set of weights is ringed", {
    grid <- data.frame(
        lambda = c(0, 1.0001, 1.0002), radius = c(NA, 2, 2), k = 1:6,
        mDIC = c(5, 3, 4, 10, 30, 20), weight_RNA = rep(1:2, each = 3L)
    )
    plot <- plotTuning(grid)
    expectDraws(plot)
    ringed <- drawnLayer(plot, 1L)
    expect_identical(as.integer(ringed$PANEL), 1:2)
    expect_identical(as.integer(ringed$x), 2:1)
    expect_identical(drawnLayer(plot)$label, 1:6)
    expect_error(plotTuning(grid[1:3]), "'grid'", class = "bayscError")
})
