test_that("rows get their z-scores, on any scale", {
    x <- matrix(sin(1:60), 10L)
    expected <- t(apply(x, 1L, function(row) (row - mean(row)) / sd(row)))
    for (scale in c(1e-200, 1, 1e200)) {
        expect_equal(standardizeCells(x * scale), expected)
    }
})

test_that("constant rows become zero", {
    expect_equal(standardizeCells(rbind(0, rep(0.1, 7L))), matrix(0, 2L, 7L))
})

test_that("what cannot be standardised is refused", {
    expect_error(standardizeCells(cbind(1:3)), "fewer than 2 dimensions")
    expect_error(standardizeCells(cbind(1, NA)), "finite", class = "bayscError")
})
