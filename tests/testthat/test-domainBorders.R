fitPlanted <- function(..., verbose = FALSE) {
    withr::local_seed(1L)
    suppressWarnings(
        baysc(plantBorders(...), verbose = verbose), "bayscWarning"
    )
}
steps <- fitPlanted("step")

test_that("steps are sharp and gradients gradual, at any depth and layout", {
    skipUnlessLong()
    for (layout in c("hexagonal", "scattered")) {
        for (depth in c(25, 1000)) {
            kinds <- function(planted) {
                x <- fitPlanted(planted, "wavy", layout, depth)
                borders <- domainBorders(x)
                unique(as.character(borders$kind[borders$cells >= 20L]))
            }
            expect_identical(kinds("step"), "sharp")
            expect_identical(kinds("gradient"), "gradual")
        }
    }
})

test_that("the table has each touching pair, and the whole step", {
    borders <- domainBorders(steps)
    expect_named(borders, c("from", "to", "kind", "cells", "step", "se"))
    expect_identical(borders$cells, rep(100L, 3L))
    expect_equal(borders$step, rep(1, 3L), tolerance = 0.1)
    expect_identical(domainBorders(steps[, 1:5]), borders)
    blank <- fitDefault(latticeOf(function(x, y) 0 * x + 1))
    expect_identical(domainBorders(blank), borders[0L, ], ignore_attr = TRUE)
    expectDraws(plotDomains(blank, borders = TRUE))
})

test_that("a forced cut of uniform tissue is never sharp", {
    spe <- latticeOf(threeBands)
    x <- suppressWarnings(fitDefault(spe, k = 8L), "bayscWarning")
    band <- tapply(x$domain, x$baysc_domain, stats::median)
    borders <- domainBorders(x)
    inner <- band[borders$from] == band[borders$to]
    expect_gte(sum(inner), 5L)
    expect_false(any(borders$kind[inner] == "sharp"))
})

test_that("baysc() says when it slices a gradient", {
    said <- function(...) capture_messages(fitPlanted(..., verbose = TRUE))
    expect_match(said("gradient"), "slices of a gradient", all = FALSE)
    expect_false(any(grepl("gradient", said("step"))))
})

test_that("borders follow names and merges", {
    x <- SpatialExperiment::spatialCoords(steps)[, 1L]
    place <- rank(tapply(x, steps$baysc_domain, mean))
    merged <- renameDomains(steps, c("a", "a", "b", "a")[place])
    borders <- domainBorders(merged)
    expect_setequal(as.character(c(borders$from, borders$to)), c("a", "b"))
    expect_identical(borders$cells, 200L)
    expect_identical(as.character(borders$kind), "sharp")
})

test_that("the map draws each border in its place, by kind", {
    lines <- drawnLayer(plotDomains(steps, borders = TRUE))
    expect_setequal(lines$x, c(13.5, 25.5, 37.5))
    expect_identical(unique(lines$linetype), "solid")
    sliced <- plotDomains(fitPlanted("gradient"), borders = TRUE)
    expect_true("32" %in% drawnLayer(sliced)$linetype)
    expectDraws(sliced)
    cohort <- fitDefault(randomCohort(threeBands, 2L, 400L))
    lines <- drawnLayer(plotDomains(cohort, borders = TRUE))
    expect_length(unique(lines$PANEL), 2L)
})

test_that("borders that a fit does not know are refused", {
    expectRefusal(domainBorders(readFixture("fit", 2L)$result), "baysc.. again")
    expectRefusal(
        plotDomains(steps, "baysc_domain", borders = TRUE), "leave out 'labels'"
    )
    levels(steps$baysc_domain)[[1L]] <- "mine"
    expectRefusal(plotDomains(steps, borders = TRUE), "changed by hand")
})
