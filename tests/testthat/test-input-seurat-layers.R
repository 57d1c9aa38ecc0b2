counts <- .asSparse(toyCounts())
join <- function(...) {
    joined <- .joinLayers(list(...), rownames(counts), colnames(counts))
    `dimnames<-`(joined, dimnames(counts))
}

test_that("layers may divide the features, the cells or both", {
    expect_identical(join(a = counts[1:15, ], b = counts[20:16, ]), counts)
    expect_identical(
        join(a = counts[, 36:9], b = counts[1:4, 1:8], c = counts[5:20, 1:8]),
        counts
    )
    expectRefusal(join(a = counts, b = counts[1:3, 1:2]), "'a', 'b'")
})

test_that("Seurat 5's layers of genes and antibodies are two modalities", {
    skip_if_not_installed("SeuratObject", "5.0.0")
    x <- SeuratObject::CreateSeuratObject(list(
        "Gene Expression" = counts[1:15, ], "Antibody Capture" = counts[16:20, ]
    ), assay = "Spatial")
    modalities <- quietInput(x, coords = toyCoords())$modalities
    expect_identical(modalities$RNA$data@x, counts[1:15, ]@x)
    expect_identical(modalities$ADT$data@x, counts[16:20, ]@x)
})
