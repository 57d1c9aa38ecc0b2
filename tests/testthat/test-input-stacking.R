set.seed(1)
pair <- simulateTissue(300, 3, features = 40, samples = 2, layout = "scattered")
counts <- SummarizedExperiment::assay(pair)
xy <- SpatialExperiment::spatialCoords(pair)

test_that("sections on top of each other are told apart, or refused", {
    twice <- xy[c(1:300, 1:300), ]
    expectRefusal(fitDefault(counts, coords = twice), "share their positions")
    x <- toySce(counts, colData = data.frame(xy, slide = pair$sample_id))
    expected <- fitDefault(x, sample = "slide")
    expect_identical(fitDefault(x)$baysc_domain, expected$baysc_domain)
    unnamed <- predictWith(fitDefault(x[, 1:300]), x)
    expectRecovered(unnamed, pair$domain, 0.85)
    barcodes <- replicate(300, paste(sample(c("A", "C", "G"), 16, TRUE)))
    barcodes <- apply(barcodes, 2L, paste, collapse = "")
    for (prefix in list(pair$sample_id, character(600L))) {
        colnames(counts) <- paste0(prefix, barcodes, "-1")
        expectRefusal(fitDefault(counts, coords = xy), "barcodes occur twice")
    }
})

test_that("fields that lie side by side are one section", {
    columns <- data.frame(xy, fov = xy[, 1L] > stats::median(xy[, 1L]))
    expect_silent(fitDefault(toySce(counts, colData = columns)[, 1:300]))
})

test_that("a list of sections is not taken for modalities", {
    sections <- list(a = toyCounts(), b = toyCounts(seed = 2L))
    expectRefusal(.readModalities(sections), "several sections")
    expect_length(.readModalities(`names<-`(sections, c("RNA", "ADT"))), 2L)
    sections$b <- sections$b[, -1L]
    expectRefusal(.container(sections), "several sections")
})
