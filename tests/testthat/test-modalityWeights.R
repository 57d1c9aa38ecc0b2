test_that("a modality's support is what it shows, whatever its weight", {
    withr::local_seed(1L)
    xy <- as.matrix(expand.grid(x = 1:30, y = 1:30))
    noise <- function() matrix(stats::rnorm(4500L), 900L)
    left <- xy[, "x"] <= 15
    x <- SpatialExperiment::SpatialExperiment(
        list(counts = matrix(0, 0L, 900L)),
        spatialCoords = xy,
        reducedDims = list(clear = noise() + 3 * left, faint = noise() + left)
    )
    for (weights in list(c(clear = 9, faint = 1), c(clear = 1, faint = 9))) {
        fitted <- fitDefault(x, dimred = names(weights), weights = weights)
        support <- modalitySupport(bayscFit(fitted))
        expect_equal(unname(support[, "clear"]), c(0.9, 0.9), tolerance = 0.03)
    }
})
