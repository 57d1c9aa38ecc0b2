# tools/fixture.R made these files. They must never be made again.
saved <- readRDS(test_path("fixtures", "fit-1.rds"))

test_that("a saved fit of format version 1 predicts the same", {
    new <- saved$new
    now <- predictWith(saved$result, new$counts, coords = new$coords)
    expect_equal(as.list(now)[1:2], saved$predicted, tolerance = 1e-3)
})

test_that("every kind of format 1 fit cuts and predicts as it did", {
    kinds <- readRDS(test_path("fixtures", "kinds-1.rds"))
    expect_length(kinds, 7L)
    # No change to the model may reach a saved fit.
    withr::local_options(BaySC.calibration = lapply(.calibration(), `*`, 3))
    for (kind in kinds) {
        expect_identical(lapply(1:6, cutDomains, x = kind$fit), kind$cuts)
        now <- withr::with_seed(
            1L, do.call(predict, c(kind$fit, kind$new, verbose = FALSE))
        )
        expect_identical(now$baysc_domain, kind$predicted$baysc_domain)
        expect_equal(
            now$baysc_uncertainty, kind$predicted$baysc_uncertainty,
            tolerance = 1e-3
        )
    }
})

test_that("a fit of format 1 can be renamed, and says that it has no novelty", {
    fit <- renameDomains(bayscFit(saved$result), c("1" = "first"))
    new <- saved$new
    expect_match(
        capture_messages(now <- predict(fit, new$counts, coords = new$coords)),
        "saved in format 1",
        all = FALSE
    )
    expect_identical(levels(now$baysc_domain)[[1L]], "first")
    expect_true(all(is.na(now$baysc_novelty)))
    expect_identical(nrow(batchEffects(fit)), 0L)
})
