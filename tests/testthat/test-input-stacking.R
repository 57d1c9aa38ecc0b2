set.seed(1)
pair <- simulateTissue(300, 3, features = 40, samples = 2, layout = "scattered")
counts <- SummarizedExperiment::assay(pair)
xy <- SpatialExperiment::spatialCoords(pair)

test_that("sections on top of each other draw a warning that names 'sample'", {
    twice <- xy[c(1:300, 1:300), ]
    expect_warning(fitDefault(counts, coords = twice), "share their positions")
    x <- toySce(counts, colData = data.frame(xy, slide = pair$sample_id))
    expect_warning(fitDefault(x), "sample = \"slide\"")
    expect_silent(fitDefault(x, sample = "slide"))
    barcodes <- replicate(300, paste(sample(c("A", "C", "G"), 16, TRUE)))
    barcodes <- apply(barcodes, 2L, paste, collapse = "")
    for (prefix in list(pair$sample_id, character(600L))) {
        colnames(counts) <- paste0(prefix, barcodes, "-1")
        expect_warning(fitDefault(counts, coords = xy), "barcodes occur twice")
    }
})

test_that("fields that lie side by side draw none", {
    columns <- data.frame(xy, fov = xy[, 1L] > stats::median(xy[, 1L]))
    expect_silent(fitDefault(toySce(counts, colData = columns)[, 1:300]))
})

test_that("a list of sections is not taken for modalities in silence", {
    sections <- list(a = toyCounts(), b = toyCounts(seed = 2L))
    expect_warning(.container(sections), "several sections")
    expect_silent(.container(stats::setNames(sections, c("RNA", "ADT"))))
    sections$b <- sections$b[, -1L]
    expectRefusal(.container(sections), "several sections")
})
