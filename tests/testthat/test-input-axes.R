xy <- toyCoords() * 137

test_that("a column of identifiers is no axis, but a depth is", {
    read <- function(coords) .readCoordinates(toyCounts(), coords)$coords
    expect_identical(read(cbind(cell_id = 36:1, xy)), xy)
    expect_identical(read(data.frame(X = 1:36, xy)), xy)
    expect_identical(read(data.frame(xy, name = paste0("c", 1:36))), xy)
    expect_identical(read(unname(cbind(1:36, xy))), unname(xy))
    expect_identical(ncol(read(cbind(xy, z = rep(1:3, 12L)))), 3L)
    expect_message(
        expect_message(.readInput(toyCounts(), coords = cbind(id = 1:36, xy))),
        "column 'id' out of the coordinates"
    )
})

test_that("factors and text are read by their labels", {
    text <- data.frame(x = paste(xy[, 1L] * 3), y = paste(xy[, 2L] * 3))
    for (coords in list(text, as.matrix(text), lapply(text, factor))) {
        coords <- if (is.matrix(coords)) coords else as.data.frame(coords)
        expect_identical(.readCoordinates(toyCounts(), coords)$coords, xy * 3)
    }
})

test_that("each reader's names are found, and positions win over indices", {
    indices <- data.frame(array_col = 1:36, array_row = 0L)
    for (names in list(
        c("Pos_X", "Pos_Y"), c("centroid.1", "centroid.0"),
        c("CenterX_global_px", "CenterY_global_px")
    )) {
        columns <- cbind(indices, `colnames<-`(xy, names))
        found <- .readCoordinates(toySce(colData = columns))$coords
        expect_identical(unname(found), unname(xy))
    }
    x <- toySce(colData = indices, reducedDims = list(spatial = xy))
    expect_identical(.readCoordinates(x)$coords, xy)
})

test_that("cells by features are refused, with the remedy", {
    expectRefusal(quietInput(t(toyCounts()), coords = xy), "transpose it")
})
