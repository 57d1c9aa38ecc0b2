test_that("a spread has one cell from each equal run of each group", {
    groups <- rep(c(3L, 1L), c(100L, 3L))
    found <- .spreadCells(1:103, groups, 5L)
    expect_equal(ceiling(found[1:5] / 20), 1:5)
    expect_identical(found[-(1:5)], 101:103)
    for (most in c(1L, 66L, 99L)) {
        expect_length(unique(.spreadCells(1:100, groups, most)), most)
    }
    expect_length(.spreadCells(integer(), NULL, 5L), 0L)
})

test_that("a spread does not fall in with the rows of a lattice", {
    columns <- (.spreadCells(1:10000, gl(1L, 10000L), 100L) - 1L) %% 100L
    expect_true(all(tabulate(columns %/% 20L + 1L, 5L) %in% 18:22))
})
