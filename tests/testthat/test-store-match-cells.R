picked <- c(30L, 2L, 17L, 1L)

test_that("cells are followed whatever their names and positions", {
    twins <- toyCoords()[rep(1:18, 2L), ]
    for (names in list(colnames(toyCounts()), NULL, rep(c("a", ""), 18L))) {
        for (coords in list(toyCoords(), twins)) {
            for (asClass in list(.asSparse, DelayedArray::DelayedArray)) {
                counts <- asClass(`colnames<-`(toyCounts(), names))
                spe <- toyFit(toySpe(counts, coords))
                expect_identical(followed(spe), 1:36)
                expect_identical(followed(spe[, 36:1]), 36:1)
                expect_identical(followed(spe[, picked]), picked)
            }
        }
    }
})

test_that("samples that share barcodes and positions stay apart", {
    spe <- toyFit(joined(toySpe(sample_id = "a"), toySpe(sample_id = "b")))
    expect_identical(followed(spe[, spe$sample_id == "b"]), 37:72)
    expect_identical(followed(spe[1:3, 72:1]), 72:1)
})

test_that("renaming, moving or dropping genes does not lose the cells", {
    spe <- toyFit(toySpe())[, picked]
    renamed <- moved <- relabelled <- spe
    colnames(renamed) <- letters[1:4]
    SpatialExperiment::spatialCoords(moved) <- -toyCoords()[picked, ]
    relabelled$sample_id <- "other"
    for (x in list(renamed, moved, relabelled, spe[20:1, ], spe[1:3, ])) {
        expect_identical(followed(x), picked)
    }
    expect_identical(followed(spe[, c(1L, 1L)]), c(30L, 30L))
    expectRefusal(followed(moved[1:3, ]), "cannot be matched")
})

test_that("another section's cells are refused, though they look the same", {
    cells <- quietInput(toySpe())$cells
    other <- toySpe(toyCounts(seed = 2L))
    expectRefusal(.matchCells(cells, other), "cannot be matched")
    expectRefusal(.matchCells(cells, other[, picked]), "cannot be matched")
    other$sample_id <- "other"
    expectRefusal(.matchCells(cells, joined(toySpe(), other)), "cannot be")
})

test_that("cells that nothing tells apart are refused", {
    spe <- toyFit(toySpe(unname(toyCounts()), toyCoords()[c(1L, 1:35), ]))
    expectRefusal(followed(spe[1:3, c(2L, 1L, 3:36)]), "indistinguishable")
    expect_identical(followed(spe[1:3, 36:3]), 36:3)
})

test_that("coordinates given as a matrix are not needed again", {
    sce <- toyFit(toySce(), coords = toyCoords())
    expect_identical(followed(sce[, picked]), picked)
})
