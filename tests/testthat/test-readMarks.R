skip_if_not_installed("sf")

# Cells 10 apart, from 1,005 to 1,395 across and 5 to 395 down.
cells <- expand.grid(x = seq(1005, 1395, 10), y = seq(5, 395, 10))
rownames(cells) <- paste0("c", seq_len(nrow(cells)))

# A square from this far right of and below the tissue's corner.
ring <- function(from, to, scale = 1) {
    x <- 1000 + c(from, to, to, from, from)
    cbind(x, y = c(from, from, to, to, from)) / scale
}
inSquare <- function(from, to) {
    cells$x > 1000 + from & cells$x < 1000 + to & cells$y > from & cells$y < to
}
feature <- function(rings, class, type = "Polygon", ...) {
    list(
        type = "Feature", geometry = list(type = type, coordinates = rings),
        properties = list(classification = list(name = class), ...)
    )
}
geojson <- function(..., collection = TRUE) {
    all <- list(...)
    if (collection) {
        all <- list(type = "FeatureCollection", features = all)
    }
    json <- jsonlite::toJSON(all, auto_unbox = TRUE, digits = NA)
    saved(json, extension = ".geojson")
}
labelsOf <- function(files, x = cells, ...) {
    marks <- readMarks(files, x, ...)
    as.character(marks$label)[match(rownames(cells), marks$cell)]
}
labelled <- function(...) {
    labels <- rep(NA_character_, nrow(cells))
    for (part in seq_len(...length())) {
        labels[...elt(part)] <- ...names()[[part]]
    }
    labels
}

test_that("a hole is unmarked, and a nested region has its own label", {
    outer <- feature(list(ring(0, 300), ring(200, 250)), "tumour")
    inner <- feature(list(ring(50, 100)), "necrosis")
    expected <- labelled(
        tumour = inSquare(0, 300) & !inSquare(200, 250),
        necrosis = inSquare(50, 100)
    )
    expect_identical(labelsOf(geojson(outer, inner)), expected)
    expect_identical(labelsOf(c(geojson(inner), geojson(outer))), expected)
    outer$properties$childObjects <- list(inner)
    expect_identical(labelsOf(geojson(outer, collection = FALSE)), expected)
})

test_that("where labels merely overlap, neither is taken", {
    path <- geojson(
        feature(list(ring(0, 200)), "a"), feature(list(ring(150, 400)), "b")
    )
    both <- inSquare(150, 200)
    expect_identical(
        labelsOf(path),
        labelled(a = inSquare(0, 200) & !both, b = inSquare(150, 400) & !both)
    )
})

test_that("names stand in for classes, and detected cells are left out", {
    parts <- list(list(ring(0, 50)), list(ring(100, 150)))
    path <- geojson(
        feature(parts, NULL, "MultiPolygon", name = "duct"),
        feature(list(ring(200, 250)), "T cell", objectType = "cell"),
        feature(list(ring(300, 350)), NULL), feature(c(1395, 5), "dot", "Point")
    )
    expect_identical(
        labelsOf(path),
        labelled(duct = inSquare(0, 50) | inSquare(100, 150), dot = 40L)
    )
    expectRefusal(labelsOf(geojson(feature(parts[[1L]], NULL))), "no outline")
    expectRefusal(labelsOf(saved("{\"type\": ")), "Cannot read marks from")
})

test_that("Xenium Explorer's corners are read, of one selection or several", {
    rows <- function(ring, ...) paste(..., ring[, 1L], ring[, 2L], sep = ",")
    one <- saved(c("#Selection name: duct", "X,Y", rows(ring(0, 90))))
    expect_identical(labelsOf(one), labelled(duct = inSquare(0, 90)))
    broken <- saved(c("Selection,X,Y", rows(ring(0, Inf), "a")))
    expectRefusal(labelsOf(broken), "corners that are numbers")
    several <- saved(c(
        "#Selection names: one, two", "Selection,X,Y,Class,Color",
        paste0(rows(ring(0, 90), "one"), ",Unclassified,#ff0000"),
        paste0(rows(ring(200, 300), "two"), ",Stroma,#00ff00")
    ))
    expect_identical(
        labelsOf(several, pixelSize = 0.2125),
        labelled(one = inSquare(0, 90), Stroma = inSquare(200, 300))
    )
})

test_that("outlines that miss the tissue suggest the scale that fits", {
    path <- geojson(feature(list(ring(50, 300, 0.2125)), "a"))
    expectRefusal(labelsOf(path), "miss the tissue.*pixelSize = 0.2125")
    expect_identical(
        labelsOf(path, pixelSize = 0.2125), labelled(a = inSquare(50, 300))
    )
    path <- geojson(feature(list(ring(50, 300)), "a"))
    expectRefusal(labelsOf(path, pixelSize = 0.2125), "pixelSize = 1[.]")
})

test_that("every export comes back whole, in each sample", {
    spe <- withr::with_seed(1L, simulateTissue(300L, 4L, samples = 2L))
    names <- do.call(paste0, expand.grid(rep(list(letters[1:8]), 3L)))[1:300]
    colnames(spe) <- rep(paste0("aaaaa", names, "-1"), 2L)
    spe$label <- c("NA", "=1", "a, \"b\"", "\u00e9")[spe$domain]
    folder <- withr::local_tempdir()
    for (format in c("qupath", "xenium")) {
        size <- if (format == "qupath") 0.001 else 1
        files <- file.path(folder, paste0("{sample}_", format, ".txt"))
        files <- writeDomains(spe, files, format, "label", pixelSize = size)
        marks <- readMarks(unname(files), spe, pixelSize = size)
        expect_identical(as.character(marksIn(marks, spe)), spe$label)
    }
    expectRefusal(readMarks(saved(readLines(files[[1L]])), spe), "any of the")
})

test_that("outlines lie on the image if y was flipped, and not on indices", {
    skip_if(requireNamespace("SpatialFeatureExperiment", quietly = TRUE))
    class <- methods::setClass(
        "SpatialFeatureExperiment",
        contains = "SpatialExperiment", where = globalenv()
    )
    withr::defer(methods::removeClass("SpatialFeatureExperiment", globalenv()))
    flipped <- function(height) {
        class(SpatialExperiment::SpatialExperiment(
            list(counts = t(as.matrix(cells))),
            spatialCoords = cbind(x = cells$x, y = height - cells$y)
        ))
    }
    expected <- labelled(a = inSquare(0, 100))
    path <- tempfile(fileext = ".geojson")
    writeDomains(flipped(0), path, "qupath", expected)
    expect_identical(labelsOf(path), expected)
    expect_identical(labelsOf(path, flipped(0)), expected)
    expect_identical(labelsOf(path, flipped(500), flip = 500), expected)
    expectRefusal(labelsOf(path, flipped(500)), "whether its reader flipped y")

    spots <- subset(expand.grid(x = 0:39, y = 0:29), (x + y) %% 2 == 0)
    expectRefusal(
        writeDomains(spots, tempfile(), "qupath", spots$x > 9), "array indices"
    )
})

test_that("outlines guide a fit, in memory and in files", {
    spe <- withr::with_seed(1L, simulateTissue(600L, 3L, samples = 2L))
    some <- replace(letters[spe$domain], -seq(1L, 600L, 4L), NA)
    path <- c(sample1 = tempfile(fileext = ".geojson"))
    SpatialExperiment::spatialCoords(spe) <-
        1000 * SpatialExperiment::spatialCoords(spe)
    writeDomains(spe[, 1:600], path, "qupath", some[1:600])
    fit <- function(known) {
        withr::with_seed(1L, baysc(spe, known = known, verbose = FALSE))
    }
    expect_identical(fit(path)$baysc_domain, fit(some)$baysc_domain)
    files <- tempfile(c("sample1", "sample2"), fileext = ".rds")
    Map(saveRDS, list(spe[, 1:600], spe[, 601:1200]), files)
    inFiles <- function(known) {
        withr::with_seed(1L, bayscFiles(files, known = known, verbose = FALSE))
    }
    expect_identical(inFiles(path)$baysc_domain, inFiles(some)$baysc_domain)
})
