test_that("a step or a rim in depth makes no domain", {
    depths <- list(
        function(x, y) ifelse(y > 0.5, 0.25, 1),
        function(x, y) ifelse(pmax(abs(x - 0.5), abs(y - 0.5)) > 0.4, 0.3, 1)
    )
    for (depth in depths) {
        expectRecovered(fitDefault(latticeOf(threeBands, depth)))
    }
})

test_that("cells can be scored again once the scores are gone", {
    spe <- withDerived(randomCohort(threeBands, 3L, sd = 0.4))
    options <- list(model = "adaptive", threads = 1L, verbose = FALSE)
    for (dimred in list(NULL, "PCA")) {
        input <- .linkCells(quietInput(spe, dimred = dimred), 1L, FALSE)
        embedded <- .embedModalities(input, options)[[1L]]
        at <- c(500L, 3L, 250L)
        expect_equal(
            .rescore(embedded$origin, input, at, 1L), embedded$scores[at, ]
        )
    }
})
