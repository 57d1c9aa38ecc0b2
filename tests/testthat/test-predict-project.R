counts <- factorCounts(200L, 300L, depth = 3)
# A projection is linear, so fitted cells get back their own pull on the axes.
embedPlain <- function(...) embedAll(..., refine = FALSE)
fitted <- embedPlain(counts, dims = 6L)

test_that("the fitted cells project on their own scores", {
    for (kind in c("rna", "adt", "atac")) {
        for (model in c("adaptive", "paper")) {
            fit <- embedPlain(counts, kind, model = model, features = 120L)
            expect_identical(
                projectAll(fit$projection, counts),
                list(scores = fit$scores, size = fit$size, missing = 0L)
            )
        }
    }
})

test_that("the default axes project likewise, but for each cell's own pull", {
    fit <- embedAll(counts, dims = 6L)
    expected <- fit$scores
    own <- fit$own
    expect_gt(max(abs(own$scores)), 0)
    expected[own$cells, ] <- expected[own$cells, ] + own$scores
    shuffled <- rbind(extra = 1000L, counts[200:1, ])
    expect_equal(
        projectAll(fit$projection, shuffled)$scores, expected,
        tolerance = 1e-5
    )
})

test_that("features are matched by name in any order, and extras ignored", {
    shuffled <- rbind(extra = 1000L, counts[200:1, ])
    expect_equal(
        projectAll(fitted$projection, shuffled)$scores, fitted$scores,
        tolerance = 1e-5
    )
})

test_that("missing features neither shift nor shrink the cells", {
    for (kind in c("rna", "adt", "atac")) {
        fit <- embedPlain(counts / 2, kind, dims = 3L)
        result <- projectAll(
            fit$projection, counts[-(1:120), ] / 2,
            anchors = anchorsOf(fit)
        )
        expect_identical(result$missing, 120L)
        slope <- coef(lm(result$scores[, 1L] ~ fit$scores[, 1L]))[[2L]]
        expect_equal(slope, 1, tolerance = 0.2)
        expect_gt(cor(result$scores[, 1L], fit$scores[, 1L]), 0.9)
        shift <- colMeans(result$scores - fit$scores)
        expect_lt(max(abs(shift) / apply(fit$scores, 2L, sd)), 0.05)
    }
})

test_that("repeated names match only if all names are as they were", {
    rownames(counts)[[2L]] <- "gene1"
    fit <- embedPlain(counts, dims = 6L)
    expect_identical(projectAll(fit$projection, counts)$scores, fit$scores)
    missing <- function(fit, counts) {
        projectAll(fit$projection, counts, anchors = anchorsOf(fit))$missing
    }
    expect_identical(missing(fit, counts[200:1, ]), 2L)
    expect_identical(missing(fitted, counts), 2L)
})

test_that("a new batch is corrected towards the fitted profile", {
    scaled <- counts * withr::with_seed(2L, exp(rnorm(200L, sd = 0.7)))
    change <- function(...) {
        scores <- projectAll(fitted$projection, scaled, ...)$scores
        relativeChange(scores, fitted$scores)
    }
    expect_gt(change(), 0.1)
    expect_lt(change(batch = gl(1L, 300L)), 0.01)

    proteins <- embedPlain(counts, "adt", dims = 6L, debias = FALSE)
    result <- projectAll(proteins$projection, 5 * scaled, batch = gl(1L, 300L))
    expect_lt(relativeChange(result$scores, proteins$scores), 0.01)
})

test_that("data that cannot be matched are refused", {
    unnamed <- embedPlain(unname(counts), dims = 6L)$projection
    expect_identical(projectAll(unnamed, unname(counts))$scores, fitted$scores)
    refuses <- function(call, text) {
        expect_error(call, text, class = "bayscError")
    }
    refuses(projectAll(unnamed, unname(counts[-1L, ])), "without names")
    refuses(projectAll(unnamed, counts), "without names")
    refuses(projectAll(fitted$projection, unname(counts)), "without names")
    rownames(counts)[-1L] <- paste0("other", 2:200)
    refuses(projectAll(fitted$projection, counts), "Only 1 of the 200.*other2")
    refuses(
        projectAll(fitted$projection, counts, logged = TRUE),
        "made from RNA counts but assay 'counts' holds RNA log-values"
    )
})

test_that("a supplied embedding must keep its width", {
    supplied <- function(data) {
        list(kind = "embedding", data = data, source = "dimred 'a'")
    }
    fit <- embedForPaper(supplied(fitted$scores), 1:300)
    project <- function(data) {
        modality <- .sharedFeatures(supplied(data), fit$kept, FALSE)
        .placeCells(modality, fit$kept["projection"], list(used = 1:10))$scores
    }
    expect_identical(project(fitted$scores), fit$scores[1:10, ])
    expect_error(project(fitted$scores[, 1:4]), "with 4 dimensions")
})
