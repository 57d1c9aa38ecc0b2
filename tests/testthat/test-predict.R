both <- withr::with_seed(1L, simulateTissue(
    600L, 4L, "layers",
    modalities = c("RNA", "ADT"), features = c(120L, 20L), samples = 3L,
    batch = 0.5
))
first <- both$sample_id == both$sample_id[[1L]]
fitted <- fitDefault(both[, first])
others <- both[, !first]

# The share of cells that got the fit's name for their true domain.
accuracy <- function(predicted, from = fitted) {
    names <- apply(table(from$domain, from$baysc_domain), 1L, which.max)
    mean(as.integer(predicted$baysc_domain) == names[predicted$domain])
}

test_that("new batches get the fit's domains, reproducibly", {
    predicted <- predictWith(fitted, others, threads = 1L)
    expect_s4_class(predicted, "SpatialExperiment")
    expect_identical(
        levels(predicted$baysc_domain), levels(fitted$baysc_domain)
    )
    expect_gt(accuracy(predicted), 0.99)
    expect_identical(
        predictWith(fitted, others, threads = 2L)$baysc_uncertainty,
        predicted$baysc_uncertainty
    )
})

test_that("a section may lack most of the domains", {
    for (kept in list(1:2, c(1L, 4L), 3L)) {
        part <- others[, others$domain %in% kept]
        expect_gt(accuracy(predictWith(fitted, part)), 0.99)
    }
})

test_that("noisy cells are labelled as in the fit, with honest uncertainty", {
    noisy <- withr::with_seed(1L, simulateTissue(
        1500L, 4L, "patches",
        depth = 40, features = 100L, signal = 0.6, samples = 2L
    ))
    own <- noisy$sample_id == noisy$sample_id[[1L]]
    for (radius in list(NULL, 0.06)) {
        fit <- fitDefault(noisy[, own], k = 4L, radius = radius)
        again <- predictWith(fit, fit)
        expect_gt(mean(again$baysc_domain == fit$baysc_domain), 0.97)
    }
    predicted <- predictWith(fit, noisy[, !own])
    sure <- predicted$baysc_uncertainty < 0.05
    expect_gt(accuracy(predicted[, sure], fit), 0.95)
    expect_lt(accuracy(predicted[, !sure], fit), 0.8)
})

test_that("a joint fit and a fit of the paper's model predict too", {
    joint <- fitDefault(others)
    expect_identical(predictWith(joint, joint)$baysc_domain, joint$baysc_domain)
    expect_gt(accuracy(predictWith(joint, both[, first]), joint), 0.99)
    paper <- fitPaper(both[, first], k = 4L)
    expect_gt(accuracy(predictWith(paper, others), paper), 0.98)
})

test_that("a fit without positions predicts without them", {
    plain <- fitDefault(both[, first], lambda = 0)
    xy <- withr::with_seed(1L, matrix(runif(2L * ncol(others)), ncol = 2L))
    expect_gt(accuracy(predictWith(plain, others, coords = xy), plain), 0.99)
})

test_that("features are matched by name, and the missing are counted once", {
    reversed <- predictWith(fitted, others[120:1, ])
    expect_identical(
        reversed$baysc_domain, predictWith(fitted, others)$baysc_domain
    )
    said <- capture_messages(
        predicted <- predictWith(fitted, others[-(1:30), ], verbose = TRUE)
    )
    expect_length(grep("lacks 30 of the fit's 120 RNA features", said), 1L)
    expect_gt(accuracy(predicted), 0.99)
})

test_that("empty cells follow their neighbours, and unplaced cells get NA", {
    empty <- c(100L, 900L)
    SummarizedExperiment::assay(others)[, empty] <- 0
    SummarizedExperiment::assay(SingleCellExperiment::altExp(others))[
        , empty
    ] <- 0
    SpatialExperiment::spatialCoords(others)[7L, 1L] <- NA
    predicted <- predictWith(fitted, others)
    expect_identical(accuracy(predicted[, empty]), 1)
    expect_identical(which(is.na(predicted$baysc_domain)), 7L)
    expect_identical(which(is.na(predicted$baysc_uncertainty)), 7L)
})

test_that("the fit's choice of input is the default", {
    derived <- withDerived(both)
    for (choice in list(list(dimred = "PCA"), list(assay = "logcounts"))) {
        fit <- do.call(fitDefault, c(list(derived[, first]), choice))
        expect_gt(accuracy(predictWith(fit, derived[, !first]), fit), 0.99)
    }
})

test_that("matrices give a data frame, and extra modalities are ignored", {
    counts <- list(
        ADT = SummarizedExperiment::assay(SingleCellExperiment::altExp(others)),
        ATAC = SummarizedExperiment::assay(others),
        RNA = SummarizedExperiment::assay(others)
    )
    frame <- predictWith(
        fitted, counts,
        coords = SpatialExperiment::spatialCoords(others),
        sample = others$sample_id, name = "new"
    )
    expect_named(frame, c("new_domain", "new_uncertainty", "new_novelty"))
    expect_identical(frame$new_domain, predictWith(fitted, others)$baysc_domain)
})

test_that("a fit of the same name does not outlive its columns", {
    twice <- fitDefault(fitted, k = 3L, name = "other")
    predicted <- predictWith(fitted, twice)
    expect_error(bayscFit(predicted), "no fit called", class = "bayscError")
    expect_identical(bayscFit(predicted, "other"), bayscFit(twice, "other"))
})

test_that("what cannot be predicted is refused", {
    refuses <- function(text, ...) {
        expect_error(predictWith(fitted, ...), text, class = "bayscError")
    }
    refuses("did you mean 'coords'", others, cords = "x")
    refuses("^'newdata' must be a SpatialExperiment", "section")
    refuses("not a column of 'newdata'", others, batch = "run")
    refuses("Only 10 of the 120", others[1:10, ])
    SingleCellExperiment::altExps(others) <- NULL
    refuses("lacks the fit's modality 'ADT'", others)
    expect_error(predict(bayscFit(fitted)), "'newdata' is missing")
})
