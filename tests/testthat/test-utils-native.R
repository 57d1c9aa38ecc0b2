test_that("a time limit in native code is an error that can be caught", {
    set.seed(1)
    x <- simulateTissue(1500)
    endless <- function() {
        setTimeLimit(elapsed = 1, transient = TRUE)
        on.exit(setTimeLimit())
        fitDefault(x, model = "paper", control = list(sweeps = 10000L))
    }
    expect_error(endless(), "time limit")
    expectRecovered(fitDefault(x))
})

test_that("an internal fault is no bayscError, which handlers would swallow", {
    fault <- expect_error(.native(rust_import_edges(list())), "please report")
    expect_false(inherits(fault, "bayscError"))
})
