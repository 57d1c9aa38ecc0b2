test_that("variable genes are found at any depth, whatever their mean", {
    withr::local_seed(1L)
    markers <- seq(10L, 600L, by = 10L)
    for (depth in c(0.1, 10)) {
        rates <- matrix(depth * exp(rnorm(600L, sd = 0.6)), 600L, 2000L)
        on <- outer(seq_along(markers) %% 5L, 1:2000 %% 5L, "==")
        rates[markers, ] <- rates[markers, ] * ifelse(on, 4.6, 0.1)
        counts <- matrix(rpois(length(rates), rates), 600L)
        fit <- embedAll(counts, dims = 4L, features = 60L)
        expect_gt(mean(markers %in% fit$projection$selected), 0.85)
    }
})

test_that("constant features are never selected", {
    select <- function(...) .selectFeatures(c(5, 1, 2, 3), c(0, 1, 3, 2), ...)
    expect_identical(select("rna", Inf), 2:4)
    expect_identical(select("atac", 2L), 3:4)
})

test_that("intensities give the same domains in any unit", {
    for (channels in c(6L, 30L)) {
        spe <- latticeOf(threeBands, side = 24L)
        levels <- 1 + 2 * outer(seq_len(channels) %% 6L, spe$domain, "==")
        values <- withr::with_seed(1L, levels * rlnorm(length(levels), 0, 0.5))
        coords <- SpatialExperiment::spatialCoords(spe)
        embed <- function(unit) embedAll(unit * values, "adt")$scores
        expect_equal(embed(1e-3), embed(1e4), tolerance = 1e-3)
        fitted <- fitDefault(list(ADT = 1e4 * values), coords = coords)
        expectRecovered(fitted, spe$domain)
        brighter <- list(ADT = 3e4 * values)
        predicted <- predictWith(fitted, brighter, coords = coords)
        expectRecovered(predicted, spe$domain)
        expect_lt(mean(predicted$baysc_novelty > 0.5), 0.02)
    }
})

test_that("among few intensities, a brighter region is a domain", {
    spe <- latticeOf(function(x, y) 1L + (x > 0.5), side = 24L)
    noise <- withr::with_seed(1L, matrix(rlnorm(4L * ncol(spe), 0, 0.4), 4L))
    fitted <- fitDefault(
        list(ADT = 50 * noise * rep(spe$domain^2, each = 4L)),
        coords = SpatialExperiment::spatialCoords(spe)
    )
    expectRecovered(fitted, spe$domain)
})
