set.seed(1)
tissue <- simulateTissue(300, 3, features = 40)
counts <- SummarizedExperiment::assay(tissue)
colnames(counts) <- paste0("c", 1:300)
xy <- SpatialExperiment::spatialCoords(tissue)

test_that("an only assay is used, whatever its name", {
    expected <- fitDefault(counts, coords = xy)$baysc_domain
    x <- SingleCellExperiment::SingleCellExperiment(list(X = counts))
    expect_identical(fitDefault(x, coords = xy)$baysc_domain, expected)
    x <- withDerived(tissue)
    SummarizedExperiment::assay(x, "counts") <- NULL
    expectRecovered(x <- fitDefault(x))
    expect_identical(nrow(domainMarkers(x, 1)), 3L)
})

test_that("markers use the fit's assay, though the default is another", {
    SummarizedExperiment::assay(tissue, "other", FALSE) <- counts[40:1, ]
    fitted <- fitDefault(tissue, assay = "other")
    markers <- function(assay) domainMarkers(fitted, 1, assay = assay)$feature
    expect_identical(markers(NULL), markers("other"))
    expect_false(identical(markers(NULL), markers("counts")))
})

test_that("in Seurat, markers and maps keep to the fitted assay", {
    skip_if_not_installed("SeuratObject")
    x <- SeuratObject::CreateSeuratObject(counts, assay = "fine")
    fitted <- fitDefault(x, coords = xy)
    expected <- domainMarkers(fitted)
    fitted[["coarse"]] <- SeuratObject::CreateAssayObject(counts[1:20, ])
    SeuratObject::DefaultAssay(fitted) <- "coarse"
    expect_identical(domainMarkers(fitted), expected)

    other <- SeuratObject::RenameCells(fitted, add.cell.id = "b")
    both <- merge(fitted, other)
    expectRefusal(.readResult(both, "baysc"), "separate fits")
})

test_that("samples that were given as a vector are remembered", {
    spe <- withr::with_seed(
        1L, simulateTissue(200L, 3L, samples = 2L, batch = 0.3)
    )
    slice <- spe$sample_id
    spe <- withOneSample(spe)
    fitted <- fitDefault(spe, sample = slice)[, 350:20]
    slice <- slice[350:20]
    for (follow in c(domainMarkers, checkDomains, domainComposition)) {
        expect_equal(follow(fitted), follow(fitted, sample = factor(slice)))
    }
    expect_identical(nrow(domainComposition(fitted)), 2L)
})
