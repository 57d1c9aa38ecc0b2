test_that("coordinates come from the object, named columns or a table", {
    coords <- toyCoords()
    read <- function(...) unname(.readCoordinates(...)$coords)
    expect_identical(read(toySpe()), unname(coords))
    expect_identical(read(toySpe(), c("y", "x")), unname(coords[, 2:1]))
    expect_identical(read(toyCounts(), data.frame(coords)), unname(coords))

    sce <- toySce(reducedDims = list(where = coords))
    sce$`a %s` <- as.integer(coords[, 1L])
    sce$b <- coords[, 2L]
    expect_identical(read(sce, c("a %s", "b")), unname(coords))
    expect_identical(read(sce, "where"), unname(coords))
    expectRefusal(read(sce), "no coordinates; give 'coords'")
    sce$X_centroid <- coords[, 1L]
    sce$Y_centroid <- coords[, 2L]
    expect_identical(read(sce), unname(coords))
})

test_that("a third coordinate may come from a column, or be all missing", {
    spe <- toySpe()
    spe$depth <- 1:36
    expect_identical(
        .readCoordinates(spe, c("x", "y", "depth"))$coords[, 3L], 1:36 + 0
    )
    spe$depth <- NA
    expect_identical(
        .readCoordinates(spe, c("x", "y", "depth"))$coords, toyCoords()
    )
})

test_that("bad coordinates are named", {
    spe <- toySpe()
    spe$text <- "a"
    read <- function(coords) .readCoordinates(spe, coords)
    expectRefusal(read(c("x", "100%s\u00e9")), "'100%s.+', which is not a col")
    expectRefusal(read(c("x", "text")), "not all numbers")
    expectRefusal(read(c("x", "x")), "twice")
    expectRefusal(read("x"), "two or three columns")
    expectRefusal(read(1:36), "two or three columns")
    expectRefusal(read(toyCoords(5L)), "25 rows for 36 cells")
    shuffled <- `rownames<-`(toyCoords(), rev(colnames(spe)))
    expectRefusal(read(shuffled), "another order")
})
