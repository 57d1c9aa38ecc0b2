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
    doubt <- mean(predicted$baysc_uncertainty[!sure])
    expect_lt(abs(1 - accuracy(predicted[, !sure], fit) - doubt), 0.05)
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
    SingleCellExperiment::altExps(others) <- NULL
    refuses("lacks the fit's modality 'ADT'", others)
    expect_error(predict(bayscFit(fitted)), "'newdata' is missing")
})

# Five bands, with markers among the first 400 of 600 genes.
bands <- withr::with_seed(1L, {
    xy <- as.matrix(expand.grid(1:30, 1:30))
    band <- ceiling(xy[, 1L] / 6)
    logs <- matrix(rnorm(3000L, sd = 0.5), 600L) * (1:600 <= 400L)
    rate <- (rgamma(600L, 2, 2) * exp(logs))[, band]
    draw <- function() {
        array(rpois(length(rate), rate), dim(rate), list(paste0("g", 1:600)))
    }
    list(fit = fitDefault(draw(), coords = xy), new = draw())
})

test_that("a small panel finds the domains, and nothing novel", {
    for (genes in list(1:60, seq(1L, 600L, by = 4L))) {
        predicted <- predictWith(bands$fit, bands$new[genes, ], coords = xy)
        expectRecovered(predicted, band)
        expect_lt(mean(predicted$baysc_novelty > 0.5), 0.02)
    }
})

test_that("features that a merge filled with zeros count as absent", {
    filled <- bands$new * (1:600 <= 100L)
    expect_identical(
        predictWith(bands$fit, filled, coords = xy),
        predictWith(bands$fit, filled[1:100, ], coords = xy)
    )
})

test_that("a panel that cannot tell the domains apart advises a new fit", {
    expect_error(
        predictWith(bands$fit, bands$new[401:420, ], coords = xy),
        "too little to label it; fit again",
        class = "bayscError"
    )
    expect_warning(
        predictWith(bands$fit, bands$new[1:4, ], coords = xy),
        "may be confused; fit again",
        class = "bayscWarning"
    )
})

test_that("cell types alone are predicted", {
    cells <- withr::with_seed(1L, {
        xy <- matrix(runif(8000L), ncol = 2L)
        band <- ceiling(3 * xy[, 1L])
        own <- runif(4000L) < 0.5
        type <- letters[ifelse(own, band, sample(5L, 4000L, replace = TRUE))]
        data.frame(x = xy[, 1L], y = xy[, 2L], band, type)
    })
    fit <- fitDefault(cells[1:2000, ], cellTypes = "type", coords = c("x", "y"))
    predicted <- predictWith(fit, cells[-(1:2000), ])
    expectRecovered(predicted, predicted$band, 0.85)
    expect_lt(mean(predicted$baysc_novelty > 0.5), 0.05)
})

test_that("the uncertainty is a probability, also at a fraction of the depth", {
    skipUnlessLong()
    for (share in c(1, 0.06)) {
        errors <- do.call(rbind, Map(
            predictedErrors, c("square", "hexagonal", "scattered"),
            c(25, 100, 25), c("patches", "organ", "layers"), share
        ))
        expect_lt(abs(log2(mean(errors$uncertainty) / mean(errors$wrong))), 1)
        expect_gt(aurocOf(errors$uncertainty, errors$wrong), 0.9)
    }
})

test_that("batch = FALSE aligns nothing, and a fit remembers it", {
    shifted <- function(by) {
        x <- withDerived(both[, first])
        scores <- SingleCellExperiment::reducedDim(x)
        SingleCellExperiment::reducedDim(x) <- scores + by
        x
    }
    own <- fitDefault(shifted(0), dimred = "PCA")
    raw <- fitDefault(shifted(0), dimred = "PCA", batch = FALSE)
    kept <- function(fit, ...) {
        predicted <- predictWith(fit, shifted(50), ...)
        mean(predicted$baysc_domain == fit$baysc_domain)
    }
    expect_gt(kept(own), 0.99)
    expect_lt(kept(own, batch = FALSE), 0.6)
    expect_lt(kept(raw), 0.6)
})
