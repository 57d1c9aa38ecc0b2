test_that("PCA agrees with a dense SVD, with more cells or more genes", {
    for (shape in list(c(450L, 700L), c(700L, 450L))) {
        counts <- factorCounts(shape[[1L]], shape[[2L]])
        scores <- embedRNA(asSparse(counts))
        expected <- denseScores(scale(logNormalise(counts, 1e4)), 1:50)
        expect_lt(componentError(scores[, 1:6], expected[, 1:6]), 1e-4)
        expect_lt(componentError(scores[, 1:30], expected[, 1:30]), 0.01)
        expect_lt(max(abs(colSums(scores^2) / colSums(expected^2) - 1)), 0.005)
    }
})

test_that("the target and the scaling exponent are applied", {
    counts <- factorCounts(80L, 300L)
    values <- logNormalise(counts, median(colSums(counts)))
    values <- scale(values, scale = sqrt(apply(values, 2L, sd)))
    scores <- embedRNA(counts, dims = 20L, target = NULL, scaling = 0.5)
    expect_lt(componentError(scores, denseScores(values, 1:20)), 1e-3)
})

test_that("LSI agrees with a dense SVD without its first component", {
    for (shape in list(c(150L, 400L), c(900L, 300L))) {
        counts <- factorCounts(shape[[1L]], shape[[2L]], depth = 0.4)
        open <- t(counts > 0)
        tfidf <- sweep(open / rowSums(open), 2L, colMeans(open), "/")
        expected <- denseScores(log1p(1e4 * tfidf), 2:31)
        scores <- embedATAC(asSparse(counts))
        expect_identical(colnames(scores), paste0("LSI", 1:50))
        expect_lt(componentError(scores[, 1:30], expected), 0.01)
    }
})

test_that("protein counts get the PCA of their centred log-ratios", {
    counts <- factorCounts(35L, 300L, depth = 500)
    ratios <- log1p(t(counts) / exp(colMeans(log1p(counts))))
    expected <- denseScores(scale(ratios, scale = FALSE), 1:10)
    scores <- embedADT(counts)
    expect_identical(ncol(scores), 30L)
    expect_lt(componentError(scores[, 1:10], expected), 1e-3)
})

test_that("logged values are not normalised and may be negative", {
    values <- scale(logNormalise(factorCounts(40L, 200L), 100), scale = FALSE)
    scores <- embedRNA(t(values), dims = 10L, scaling = 0, logged = TRUE)
    expect_lt(componentError(scores, denseScores(values, 1:10)), 1e-3)
})

test_that("data of low rank give as many components as they have", {
    counts <- factorCounts(400L, 600L, depth = 5)
    expect_identical(ncol(embedRNA(counts[1:20, ])), 20L)
    expect_identical(ncol(embedRNA(counts[, 1:9])), 8L)
    expect_identical(ncol(embedRNA(counts[, 1:2])), 1L)
    expect_identical(ncol(embedRNA(counts[, rep(1:5, 120L)])), 4L)
    expect_identical(ncol(embedRNA(counts[rep(1:7, 50L), ])), 7L)
    expect_identical(ncol(embedATAC(factorCounts(90L, 6L))), 5L)
})

test_that("tied eigenvalues are all found", {
    scores <- embedRNA(diag(100L), dims = 40L)
    expect_equal(unname(cov(scores)), diag(100 / 99, 40L), tolerance = 1e-4)
})

test_that("empty cells score zero and empty genes change nothing", {
    counts <- factorCounts(40L, 100L)
    padded <- cbind(0, rbind(0, counts))
    for (embed in list(embedRNA, embedATAC)) {
        scores <- embed(padded, dims = 5L)
        expect_true(all(scores[1L, ] == 0))
        expect_equal(scores[-1L, ], embed(counts, dims = 5L), tolerance = 1e-5)
    }
})

test_that("R's generator is neither read nor advanced", {
    counts <- factorCounts(60L, 100L)
    first <- withr::with_seed(1L, list(embedRNA(counts), runif(1L)))
    expect_identical(withr::with_seed(2L, embedRNA(counts)), first[[1L]])
    expect_identical(withr::with_seed(1L, runif(1L)), first[[2L]])
})

test_that("any Matrix class works, and cell names are kept", {
    counts <- factorCounts(30L, 40L)
    colnames(counts) <- paste0("cell", 1:40)
    scores <- embedRNA(methods::as(asSparse(counts), "TsparseMatrix"))
    expect_identical(scores, embedRNA(counts))
    expect_identical(rownames(scores), colnames(counts))
})

test_that("unusable counts and arguments are refused", {
    refuses <- function(call, text) {
        expect_error(call, text, class = "bayscError")
    }
    counts <- factorCounts(10L, 20L)
    refuses(embedRNA(0 * counts), "All values in 'x' are zero")
    refuses(embedRNA(outer(1:10, 1:20)), "No feature in 'x' varies")
    refuses(embedRNA(counts[, 1L, drop = FALSE]), "No feature in 'x' varies")
    refuses(embedATAC(counts + 1L), "No feature in 'x' varies")
    refuses(embedRNA(counts[0L, ]), "'x'")
    refuses(embedRNA(matrix("a", 2L, 2L)), "'x'")
    refuses(embedRNA(counts, dims = 0), "'dims'")
    refuses(embedRNA(counts, features = 1.5), "'features'")
    refuses(embedRNA(counts, target = 0), "'target'")
    refuses(embedRNA(counts, scaling = 2), "'scaling'")
    refuses(embedADT(counts, logged = NA), "'logged'")
})

test_that("logarithms are taken as such, and scaled counts are not", {
    counts <- factorCounts(50L, 100L)
    for (logs in list(t(logNormalise(counts, 1e4)), log2(1 + counts))) {
        expect_identical(embedRNA(logs), embedRNA(logs, logged = TRUE))
    }
    volumes <- seq(20, 40, length.out = 100L)
    scaled <- sweep(counts, 2L, volumes, "/")
    expect_identical(embedRNA(scaled), embedRNA(scaled, logged = FALSE))
})
