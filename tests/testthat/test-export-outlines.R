# The outlines are judged by GEOS, through sf.
skip_if_not_installed("sf")

outlinesOf <- function(x, ...) {
    path <- withr::local_tempfile(fileext = ".geojson")
    writeDomains(x, path, "qupath", ...)
    features <- jsonlite::read_json(path)$features
    shapes <- sf::st_set_crs(sf::st_geometry(sf::read_sf(path)), NA)
    classes <- lapply(features, function(x) x$properties$classification)
    list(
        shapes = shapes, names = vapply(classes, `[[`, "", "name"),
        classes = classes
    )
}

# They are valid, and each cell lies in its own domain's and in no other.
expectEnclosed <- function(found, xy, domain) {
    testthat::expect_true(all(sf::st_is_valid(found$shapes)))
    points <- sf::st_as_sf(data.frame(xy), coords = 1:2)
    held <- sf::st_contains(found$shapes, points)
    own <- split(seq_along(domain), domain)[found$names]
    testthat::expect_identical(lapply(held, sort), unname(own))
    testthat::expect_setequal(found$names, as.character(stats::na.omit(domain)))
}

test_that("any labels in any layout give valid outlines around their cells", {
    withr::local_seed(1L)
    layouts <- list(
        toyCoords(20L), matrix(stats::runif(800L), 400L) + 1e5,
        matrix(stats::rt(800L, 1), 400L), cbind(1:40, 3), cbind(1:2, 1:2)
    )
    for (xy in layouts) {
        for (labels in list("a", c("a", "b"), c(letters, NA))) {
            cells <- data.frame(x = xy[, 1L], y = xy[, 2L])
            cells$label <- c("a", sample(labels, nrow(xy) - 1L, TRUE))
            expectEnclosed(outlinesOf(cells, "label"), xy, cells$label)
        }
    }
})

test_that("an island is a hole, in the image's pixels, with its class", {
    cells <- data.frame(toyCoords(30L))
    inner <- abs(cells$x - 10) < 4 & abs(cells$y - 20) < 4
    cells$label <- ifelse(inner, "=is\"land", "sea")
    found <- outlinesOf(cells, "label", pixelSize = 0.5)
    expectEnclosed(found, 2 * toyCoords(30L), cells$label)
    expect_identical(lengths(lapply(found$shapes, `[[`, 1L)), 1:2)
    expect_equal(sf::st_area(found$shapes), 4 * c(49, 851), tolerance = 0.03)
    expect_equal(
        sf::st_area(sf::st_union(found$shapes)), sum(sf::st_area(found$shapes))
    )
    expect_identical(unlist(found$classes[[1L]]$color), c(0L, 114L, 178L))
})

test_that("an image's rows are y, and a third axis is refused", {
    cells <- data.frame(imagerow = rep(1:3, 9L), imagecol = rep(1:9, each = 3L))
    cells$label <- "a"
    found <- outlinesOf(cells, "label", coords = c("imagerow", "imagecol"))
    expectEnclosed(found, cells[2:1], cells$label)
    cells <- data.frame(toyCoords(), z = 1:2, label = "a")
    expectRefusal(outlinesOf(cells, "label"), "several heights")
    expectRefusal(outlinesOf(cells[1L, ], "label"), "under two positions")
})

test_that("the outlines of real fits are valid and hold their cells", {
    skipUnlessLong()
    for (name in c("dlpfc_151673", "osmfish_cortex", "xenium_human_pancreas")) {
        fitted <- withr::with_seed(1L, fitSection(readSection(name)))
        # No outline can part two cells at one position.
        again <- duplicated(SpatialExperiment::spatialCoords(fitted))
        fitted <- fitted[, !again]
        expectEnclosed(
            outlinesOf(fitted), SpatialExperiment::spatialCoords(fitted),
            fitted$baysc_domain
        )
    }
})
