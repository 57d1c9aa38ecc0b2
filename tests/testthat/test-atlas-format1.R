# tools/fixture.R made these files. They must never be made again.
saved <- readFixture("fit", 1L)

test_that("a saved fit of format version 1 predicts the same", {
    new <- saved$new
    now <- predictWith(saved$result, new$counts, coords = new$coords)
    expect_equal(as.list(now)[1:2], saved$predicted, tolerance = 1e-3)
})

test_that("every kind of format 1 fit cuts and predicts as it did", {
    expectKindsUnchanged(1L)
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
