test_that("a collapse names a lambda that avoids it", {
    spe <- smallTissue(300L, pattern = "layers")
    said <- capture_warnings(fitPaper(spe, k = NULL, lambda = 5000))
    expect_match(said, "have a spatial pattern.*published")
    advised <- as.numeric(sub(".*such as ([0-9.]+),.*", "\\1", said))
    radius <- bayscFit(suppressWarnings(fitPaper(spe)))@settings$radius
    again <- suppressWarnings(
        fitPaper(spe, k = NULL, lambda = advised, radius = radius)
    )
    expect_gt(nlevels(again$baysc_domain), 1L)
})

test_that("one domain draws no warning if it was asked for or is right", {
    expect_no_warning(fitPaper(smallTissue(), k = 1L))
    blank <- smallTissue(domains = 1L)
    expect_no_warning(fitPaper(blank, k = NULL, lambda = 5000))
})

test_that("a choice at either edge of the grid is pointed out", {
    choose <- function(best, patterned = TRUE) {
        tasks <- lapply(c(0, 10, 20), function(lambda) {
            data <- list(patterned = patterned)
            list(lambda = lambda, radius = 1, data = data)
        })
        grid <- list(
            prepared = list(tasks = tasks),
            runs = rep(list(list(domain = 1:2)), 3L),
            table = data.frame(lambda = c(0, 10, 20), radius = 1)
        )
        .warnOfLambda(grid, best, list(model = "paper"))
    }
    expect_warning(choose(1L), "lower edge", class = "bayscWarning")
    expect_warning(choose(3L), "20, is at the upper edge.*bayscTune")
    expect_no_warning(choose(2L))
    expect_no_warning(choose(1L, patterned = FALSE))
})
