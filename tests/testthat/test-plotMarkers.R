test_that("each marker's dot is strongest in its own domain", {
    set.seed(1)
    spe <- simulateTissue(200, 3, features = 30, depth = 200)
    counts <- SummarizedExperiment::assay(spe)
    # The two modalities share their feature names.
    both <- list(RNA = counts, ADT = counts)
    plot <- plotMarkers(both, top = 2, labels = spe$domain)
    expectDraws(plot)
    expect_identical(nrow(drawnLayer(plot)), 2L * 6L * 3L)
    strongest <- vapply(split(plot$data, plot$data$key), function(dots) {
        as.integer(dots$domain[which.max(dots$scaled)])
    }, 1L)
    expect_identical(unname(strongest), rep(1:3, 2L, each = 2L))
})
