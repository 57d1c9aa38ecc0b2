test_that("variable genes are found at any depth, whatever their mean", {
    withr::local_seed(1L)
    markers <- seq(10L, 600L, by = 10L)
    for (depth in c(0.1, 10)) {
        rates <- matrix(depth * exp(rnorm(600L, sd = 0.6)), 600L, 2000L)
        on <- outer(seq_along(markers) %% 5L, 1:2000 %% 5L, "==")
        rates[markers, ] <- rates[markers, ] * ifelse(on, 4.6, 0.1)
        counts <- matrix(rpois(length(rates), rates), 600L)
        fit <- embedAll(counts, dims = 4L, features = 60L)
        expect_gt(mean(markers %in% fit$projection$selected), 0.85)
    }
})

test_that("constant features are never selected", {
    select <- function(...) .selectFeatures(c(5, 1, 2, 3), c(0, 1, 3, 2), ...)
    expect_identical(select("rna", Inf), 2:4)
    expect_identical(select("atac", 2L), 3:4)
})
