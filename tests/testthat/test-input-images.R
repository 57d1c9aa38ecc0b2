# Dark in the top left quarter, as a picture is shown.
picture <- matrix(c(0, 1, 1, 1), 2L)

test_that("a terra image is placed by its extent, with y upwards", {
    skip_if_not_installed("terra")
    raster <- terra::rast(picture * 255, extent = terra::ext(1, 5, 2, 8))
    read <- .readTerraImage(terra::wrap(raster))
    expect_identical(read$extent, c(1, 5, 2, 8))
    expect_equal(read$values[, , 1L], picture[2:1, ])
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

# Stand-ins for SpatialFeatureExperiment's classes. Since its version 1.9.8,
# imgRaster() gives 'colours'.
test_that("SpatialFeatureExperiment's images are placed, in any version", {
    skip_if_not_installed("terra")
    loadNamespace("SpatialExperiment")
    here <- new.env()
    define <- function(name, older, contains = NULL, ...) {
        methods::setClass(
            name,
            contains = c("VirtualSpatialImage", contains), ..., where = here
        )
        raster <- function(x) {
            if (colours) grDevices::as.raster(picture) else older(x)
        }
        methods::setMethod(
            SpatialExperiment::imgRaster, name, raster,
            where = here
        )
    }
    define(
        "SpatRasterImage", function(x) methods::as(x, "SpatRaster"),
        "SpatRaster"
    )
    define("ExtImage", function(x) x@.Data, "array", slots = c(ext = "numeric"))
    define(
        "BioFormatsImage", function(x) t(picture),
        slots = c(ext = "numeric", transformation = "list")
    )
    methods::setMethod(terra::ext, "BioFormatsImage", function(x, ...) {
        x@ext * c(x@transformation$factor, 1)[[1L]]
    }, where = here)
    extent <- c(xmin = 1, ymin = 2, xmax = 5, ymax = 8)
    images <- list(
        methods::new("SpatRasterImage", terra::rast(
            picture * 255,
            extent = terra::ext(1, 5, 2, 8)
        )),
        methods::new("ExtImage", t(picture), ext = extent),
        methods::new("BioFormatsImage", ext = extent),
        methods::new(
            "BioFormatsImage",
            ext = extent / 2, transformation = list(name = "scale", factor = 2)
        )
    )
    for (colours in c(TRUE, FALSE)) {
        for (image in images) {
            read <- .readImage(image, 1)
            expect_equal(rowMeans(read$values, dims = 2L), picture[2:1, ])
            expect_equal(read$extent, c(1, 5, 2, 8))
        }
    }
})
