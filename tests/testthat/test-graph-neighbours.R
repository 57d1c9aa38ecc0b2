graphOf <- function(coords, sample = NULL, threads = 2L, ...) {
    input <- list(coords = coords, sample = .asGroups(sample, nrow(coords)))
    .spatialGraph(input, threads = threads, ...)
}

edgesOf <- function(graph) .portableGraph(graph)$edges

test_that("a radius graph agrees with dist(), within each sample", {
    coords <- withr::with_seed(1L, matrix(runif(600L), 200L))
    sample <- rep(c("b", "a"), 100L)
    graph <- graphOf(coords, sample, radius = 0.3)
    close <- as.matrix(dist(coords)) <= 0.3 & outer(sample, sample, "==")
    diag(close) <- FALSE
    expect_identical(edgesOf(graph)$neighbours, row(close)[close] - 1L)
    expect_equal(diff(edgesOf(graph)$offsets), unname(colSums(close)))
    expect_equal(graph$degree, sum(close) / 200)
    expect_identical(graph$layout, c(b = "scattered", a = "scattered"))
})

test_that("senseless settings are refused", {
    coords <- toyCoords() * 100
    expectRefusal(graphOf(coords, radius = 1.5), "without neighbours.*try 220,")
    expectRefusal(graphOf(coords, radius = 1e9), "nearly all.*try 220,")
    expectRefusal(graphOf(coords, radius = -1), "'radius' must be")
    expectRefusal(graphOf(coords, neighbours = 0), "'neighbours' must be")
    expectRefusal(graphOf(coords * 0), "two different positions")
})

test_that("real sections get their layout, and one graph in any frame", {
    skipUnlessLong()
    for (name in DATA_SETS$data) {
        cells <- read.csv(sharedPath("data", name, "cells.csv"))
        coords <- cbind(cells$x, cells$y) + 0
        graph <- graphOf(coords, threads = 1L)
        layout <- if (grepl("dlpfc|visium|lymph", name)) {
            "hexagonal"
        } else if (grepl("her2|mob|p22|simulated", name)) {
            "square"
        } else {
            "scattered"
        }
        expect_identical(unname(graph$layout), layout, label = name)

        turn <- function(a) matrix(c(cos(a), sin(a), -sin(a), cos(a)), 2L)
        frames <- list(
            coords %*% turn(0.7) * 1e-6, coords %*% turn(pi / 4) * 1e8,
            coords[, 2:1] * 3 + 1e8
        )
        if (!is.null(cells$array_row)) {
            frames$indices <- cbind(cells$array_row, cells$array_col) + 0
        }
        for (frame in frames) {
            same <- identical(edgesOf(graphOf(frame)), edgesOf(graph))
            expect_true(same, label = name)
        }
    }
})
