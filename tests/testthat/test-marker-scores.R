test_that("domains with over 2^31 pairs of cells get the formulas' values", {
    set.seed(2)
    first <- rep(c(TRUE, FALSE), c(60000L, 50000L))
    rates <- cbind(c(1, 0.2, 3), c(0.3, 0.2, 5))[, 2L - first]
    values <- log1p(matrix(stats::rpois(length(rates), rates), 3L))
    values[3L, ] <- values[3L, ] + 0.5
    found <- domainMarkers(values, Inf, labels = !first, assay = "logcounts")
    for (feature in 1:3) {
        x <- values[feature, ]
        row <- found[found$domain == "FALSE" & found$feature == feature, ]
        spread <- sqrt(mean(tapply(x, first, stats::var)))
        gap <- mean(x[first]) - mean(x[!first])
        expect_equal(row$effect, gap / spread, tolerance = 1e-5)
        expect_equal(row$auc, (mean(rank(x)[first]) - 60001 / 2) / 50000)
    }
})

test_that("negative values rank below the zeros that are not stored", {
    values <- rbind(c(-1, 0, 2, 0, -3, 0, 0, 1), 1:8)
    found <- domainMarkers(values, Inf, labels = gl(2, 4), assay = "logcounts")
    wins <- outer(values[1L, 1:4], values[1L, 5:8], "-")
    own <- found$domain == "1" & found$feature == "1"
    expect_equal(found$auc[own], mean((wins > 0) + (wins == 0) / 2))
})

test_that("the number of threads changes nothing", {
    counts <- toyCounts(300L, 400L)
    markers <- function(n) domainMarkers(counts, 5, 1, gl(4, 100), threads = n)
    expect_identical(markers(1L), markers(2L))
})
