cohort <- randomCohort(threeBands, 4L, 400L)
last <- cohort$sample_id == "s4"

test_that("a sample whose positions are not its cells' is named", {
    spe <- cohort
    xy <- SpatialExperiment::spatialCoords(spe)
    SpatialExperiment::spatialCoords(spe)[last, ] <- xy[rev(which(last)), ]
    expect_warning(fitDefault(spe), "cells of 's4' differ.*no spatial pattern")
})

test_that("a sample of one plain tissue is not", {
    plain <- function(x, y, sample) ifelse(sample == 4L, 1L, threeBands(x))
    expectRecovered(expect_silent(fitDefault(randomCohort(plain, 4L, 400L))))
})

test_that("a marker that failed in one image is named", {
    spe <- randomCohort(threeBands, 4L, 400L, depth = 20, genes = 36L)
    said <- function(x) capture_messages(baysc(x, chains = 6L))
    expect_false(any(grepl("failed", said(spe))))
    SummarizedExperiment::assay(spe)[5L, last] <- rep(0:1, 200L)
    expect_match(said(spe), "'g5' in 's4'.*failed", all = FALSE)
})
