pair <- withDerived(randomCohort(threeBands, 2L, 300L))
parts <- samplesOf(pair)

test_that("the columns of an embedding are matched by name", {
    fitted <- fitDefault(parts[[1L]], dimred = "PCA")
    expected <- predictWith(fitted, parts[[2L]])$baysc_domain
    inFiles <- function() fitFiles(saveParts(parts), dimred = "PCA")
    before <- inFiles()$baysc_domain
    scores <- SingleCellExperiment::reducedDim(parts[[2L]])
    SingleCellExperiment::reducedDim(parts[[2L]]) <- scores[, 15:1]
    expect_identical(predictWith(fitted, parts[[2L]])$baysc_domain, expected)
    expect_identical(inFiles()$baysc_domain, before)
    colnames(scores)[[3L]] <- "other"
    SingleCellExperiment::reducedDim(parts[[2L]]) <- scores
    expectRefusal(predictWith(fitted, parts[[2L]]), "under the same names")
})

test_that("principal components that were computed apart are refused", {
    apart <- lapply(parts, withDerived)
    fitted <- fitDefault(apart[[1L]], dimred = "PCA")
    expectRefusal(predictWith(fitted, apart[[2L]]), "computed apart")
    expectRefusal(fitFiles(saveParts(apart), dimred = "PCA"), "each file")
    both <- do.call(joined, apart)
    expectRefusal(fitDefault(both, dimred = "PCA"), "each sample")
})
