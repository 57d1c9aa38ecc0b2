# A square lattice, labelled by a function of the positions.
labelled <- function(label, side = 40, kind = "square") {
    cells <- layoutOf(kind, side)
    cells$label <- label(cells$x, cells$y)
    cells
}
inDisc <- function(x, y, at, radius) {
    (x - at[[1L]])^2 + (y - at[[2L]])^2 < radius^2
}
twoNests <- function(x, y) {
    nest <- inDisc(x, y, c(12, 20), 8) | inDisc(x, y, c(40, 20), 6)
    ifelse(nest, "nest", "stroma")
}

test_that("planted shapes are measured as their formulas say", {
    withr::local_seed(1L)
    for (layout in c("square", "hexagonal", "scattered")) {
        for (shape in list(discOf(15), discOf(20, 12), bandOf(10, 0.4))) {
            errors <- abs(shapeErrors(shape, layoutOf(layout), noise = 0.02))
            expect_identical(errors[["instances"]], 1)
            expect_lt(errors[["area"]], 0.1)
            expect_lt(max(errors[c("perimeter", "contact")]), 0.2)
            expect_lt(errors[["distance"]], 0.5)
        }
    }
})

test_that("an instance has its cells, its shape and the tissue's edge", {
    cells <- labelled(twoNests)
    pieces <- domainInstances(cells, "label")
    expect_identical(as.character(pieces$domain), c("nest", "nest", "stroma"))
    expect_identical(pieces$atEdge, c(FALSE, TRUE, TRUE))
    expect_identical(
        pieces$members[[1L]], which(inDisc(cells$x, cells$y, c(12, 20), 8))
    )
    expect_identical(pieces$cells, lengths(pieces$members))
    expect_equal(c(pieces$x[[1L]], pieces$y[[1L]]), c(12, 20), tolerance = 0.01)
    expect_gt(pieces$circularity[[1L]], 0.95)
    expect_equal(sum(pieces$area), 1600, tolerance = 0.01)
    bar <- labelled(function(x, y) abs(x - 20) < 16 & abs(y - 20) < 4)
    expect_equal(
        domainInstances(bar, "label")$elongation[[2L]], 4,
        tolerance = 0.05
    )
})

test_that("measures are in the units of the coordinates, however they lie", {
    cells <- labelled(twoNests, kind = "hexagonal")
    moved <- transform(
        cells,
        x = 1e6 + 25 * (0.6 * x - 0.8 * y), y = 25 * (0.8 * x + 0.6 * y)
    )[rev(seq_len(nrow(cells))), ]
    measure <- function(cells) {
        c(
            sqrt(domainInstances(cells, "label")$area),
            domainContacts(cells, "label")$length,
            range(domainDistance(cells, "nest", "label"))
        )
    }
    expect_equal(measure(moved), 25 * measure(cells), tolerance = 0.01)
})

test_that("stray cells make no instance, no contact and no border", {
    clean <- specked <- labelled(twoNests)
    specks <- which(clean$x %in% c(10.5, 26.5) & clean$y %in% c(4.5, 20.5))
    specked$label[specks] <- ifelse(
        clean$label[specks] == "nest", "stroma", "nest"
    )
    for (measure in list(
        function(x) domainInstances(x, "label")[c("area", "perimeter")],
        function(x) domainContacts(x, "label"),
        function(x) domainDistance(x, "nest", "label")
    )) {
        expect_equal(measure(specked), measure(clean))
    }
    expect_identical(nrow(domainInstances(specked, "label", minCells = 1)), 7L)
})

test_that("a gap is no contact, and no border is drawn in it", {
    withr::local_seed(1L)
    for (kind in c("square", "hexagonal", "scattered")) {
        cells <- labelled(function(x, y) findInterval(x, c(13, 26)), 40, kind)
        cells <- cells[abs(cells$x - 26) > 2.5, ]
        contacts <- domainContacts(cells, "label")
        expect_identical(paste0(contacts$from, contacts$to), c("01", "10"))
        expect_equal(contacts$length, c(40, 40), tolerance = 0.1)
        expect_identical(contacts$share, c(1, 1))
        lines <- drawnLayer(plotFeatures(cells, "x", TRUE, "label"))
        expect_lt(max(abs(lines$x - 13)), 2)
        expect_length(plotFeatures(cells, "x", "2", "label")$layers, 1L)
    }
})

test_that("the distance is that of sf, and the edge is no border", {
    skip_if_not_installed("sf")
    corners <- cbind(c(-9, 25, 30, -9, -9), c(8, 5, 32, 30, 8))
    shape <- sf::st_sfc(sf::st_polygon(list(corners)))
    cells <- withr::with_seed(1L, layoutOf("scattered", 40))
    points <- sf::st_as_sf(cells, coords = c("x", "y"))
    cells$label <- lengths(sf::st_intersects(points, shape)) > 0L
    border <- sf::st_intersection(sf::st_boundary(shape), sf::st_as_sfc(
        sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 40, ymax = 40))
    ))
    truth <- c(sf::st_distance(points, border)) * (1 - 2 * cells$label)
    errors <- abs(domainDistance(cells, "TRUE", "label") - truth)
    expect_lt(stats::median(errors), 0.5)
    expect_lt(max(errors), 2)
})

test_that("each section is measured by itself", {
    one <- labelled(twoNests)
    cells <- rbind(
        cbind(one, image = "a"), cbind(one, image = "b"),
        cbind(transform(one, label = "stroma"), image = "c")
    )
    cells$patient <- "P"
    own <- domainInstances(one, "label")$area
    for (sample in c("image", "patient")) {
        found <- domainInstances(cells, "label", sample = sample)
        expect_equal(sort(found$area)[1:6], sort(c(own, own)))
    }
    distance <- domainDistance(cells, "nest", "label", sample = "image")
    expect_identical(is.na(distance), cells$image == "c")
    expectRefusal(
        domainInstances(cells[c("x", "y", "label")], "label"), "as 'sample'"
    )
})

test_that("several domains are measured as one", {
    cells <- labelled(function(x, y) findInterval(x, c(10, 20)))
    expect_equal(
        domainDistance(cells, 0:1, "label"), cells$x - 20,
        tolerance = 0.01
    )
    expectRefusal(domainDistance(cells, "7", "label"), "choose from '0'")
    expectRefusal(domainDistance(cells, labels = "label"), "'domain' is miss")
})

test_that("a volume is refused", {
    cells <- expand.grid(x = 1:12, y = 1:12, z = 1:12)
    cells$label <- cells$x > 6
    expectRefusal(
        domainInstances(cells, "label", coords = c("x", "y", "z")), "in a plane"
    )
    planes <- domainInstances(
        cells, "label", coords = c("x", "y", "z"), sample = "z"
    )
    expect_equal(planes$area, rep(72, 24L), tolerance = 0.05)
})

test_that("cells without a position or a label, or on a line, do no harm", {
    cells <- labelled(twoNests)
    cells$x[[1L]] <- NA
    cells$label[cells$y > 34] <- NA
    expect_identical(nrow(domainInstances(cells, "label")), 3L)
    expect_identical(nrow(domainContacts(cells, "label")), 2L)
    expect_true(is.na(domainDistance(cells, "nest", "label")[[1L]]))
    line <- data.frame(x = 1:50, y = 0, label = gl(2L, 25L))
    expect_identical(nrow(domainContacts(line, "label")), 0L)
})

test_that("an atlas in files is measured as its cells in memory are", {
    cohort <- islandCohort(600L)
    atlas <- fitFiles(saveParts(samplesOf(cohort)))
    cohort$label <- atlas$baysc_domain
    expect_equal(domainInstances(atlas), domainInstances(cohort, "label"))
    expect_equal(domainContacts(atlas), domainContacts(cohort, "label"))
    some <- rev(which(cohort$sample_id != cohort$sample_id[[1L]]))
    expect_equal(
        domainDistance(atlas[some, ], "1"),
        domainDistance(cohort, "1", "label")[some]
    )
    atlas$group <- cohort$group <- as.integer(atlas$sample_id) > 2L
    suppressWarnings(classes = "bayscWarning", expect_equal(
        compareConditions(atlas, "group", measure = "size"),
        compareConditions(cohort, "group", labels = "label", measure = "size")
    ))
    expect_equal(
        sampleSummary(atlas)$size.1,
        sampleSummary(cohort, labels = "label")$size.1
    )
})
