test_that("the paper's preprocessing is the exported steps in turn", {
    counts <- factorCounts(120L, 150L)
    steps <- list(rna = embedRNA, atac = embedATAC, adt = embedADT)
    for (kind in names(steps)) {
        expect_identical(
            embedForPaper(countModality(counts, kind), 1:150)$scores,
            unname(standardizeCells(steps[[kind]](counts)))
        )
    }
})

test_that("results are identical on any number of threads", {
    for (shape in list(c(200L, 3000L), c(1500L, 600L))) {
        counts <- asSparse(factorCounts(shape[[1L]], shape[[2L]]) * 7.3)
        batch <- gl(2L, 1L, ncol(counts))
        expect_identical(
            embedAll(counts, batch = batch, threads = 1L),
            embedAll(counts, batch = batch, threads = 3L)
        )
    }
})

test_that("only the chosen rows and cells are read", {
    counts <- factorCounts(50L, 80L)
    counts[1L, ] <- NA
    counts[, 1L] <- -1L
    result <- .embed(countModality(counts, rows = 2:50), 2:80, threads = 1L)
    expect_identical(result$scores, embedAll(counts[-1L, -1L])$scores)
    expect_equal(result$size, colSums(counts[-1L, -1L]))
})

test_that("each axis has its largest loading positive", {
    # Unscaled, the loadings are the axes themselves.
    embedded <- embedAll(factorCounts(60L, 100L), scaling = 0)
    loadings <- embedded$projection$loadings
    expect_equal(apply(loadings, 2L, max), apply(abs(loadings), 2L, max))
})

test_that("axes fitted to a sample of cells span the same signal", {
    counts <- factorCounts(100L, 4000L, rank = 4L, depth = 3)
    full <- embedAll(counts, dims = 4L)$scores
    sampled <- embedAll(counts, dims = 4L, most = sum(counts > 0) / 4)$scores
    expect_false(identical(sampled, full))
    expect_gt(min(cancor(sampled, full)$cor), 0.995)
})

test_that("a supplied embedding is changed only by the paper's preprocessing", {
    data <- rbind(0, matrix(sin(1:40), 10L))
    modality <- list(kind = "embedding", data = data, source = "dimred 'a'")
    result <- .embed(modality, 1:6, threads = 1L)
    expect_identical(result$scores, data[1:6, ])
    expect_identical(result$size, c(0, 1, 1, 1, 1, 1))
    expect_identical(
        embedForPaper(modality, 1:6, dims = 3L)$scores,
        standardizeCells(data[1:6, 1:3])
    )
})

test_that("random matrices give finite scores or one of our errors", {
    withr::local_seed(4L)
    embedded <- 0L
    for (trial in 1:150) {
        shape <- sample(c(1:4, 16L, 17L, 33L, 70L), 2L, replace = TRUE)
        values <- rpois(prod(shape), sample(c(0.02, 0.5, 50), 1L))
        counts <- matrix(values * 10^sample(c(-15, 0, 0, 9), 1L), shape[[1L]])
        result <- tryCatch(
            embedAll(
                counts, sample(c("rna", "adt", "atac"), 1L),
                logged = trial %% 5L == 0L,
                model = sample(c("paper", "adaptive"), 1L),
                batch = factor(sample(2L, shape[[2L]], replace = TRUE), 1:3)
            ),
            bayscError = conditionMessage
        )
        if (is.character(result)) {
            expect_match(result, "are zero|varies|fewer than 2")
        } else {
            expect_true(all(is.finite(result$scores)))
            embedded <- embedded + 1L
        }
    }
    expect_gt(embedded, 75L)
})
