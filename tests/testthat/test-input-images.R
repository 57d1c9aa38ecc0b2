# Dark in the top left quarter, as a picture is shown.
picture <- matrix(c(0, 1, 1, 1), 2L)

test_that("a terra image is placed by its extent, with y upwards", {
    skipIfQuick()
    skip_if_not_installed("terra")
    raster <- terra::rast(picture * 255, extent = terra::ext(1, 5, 2, 8))
    read <- .readTerraImage(terra::wrap(raster))
    expect_identical(read$extent, c(1, 5, 2, 8))
    expect_equal(read$values, picture[2:1, ])
})

test_that("Seurat's picture is placed by the scale of its resolution", {
    factors <- list(hires = 0.5, lowres = 0.1)
    extent <- function(rows) {
        pixels <- array(0.5, c(rows, 4L, 3L))
        image <- structure(list(), image = pixels, scale.factors = factors)
        .seuratImages(list(slice = image))[[1L]]$read()$extent
    }
    expect_equal(extent(600L), c(0, 40, 0, 6000))
    expect_equal(extent(2000L), c(0, 8, 0, 4000))
})
