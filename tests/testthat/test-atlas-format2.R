test_that("a saved fit of format version 2 predicts the same", {
    saved <- readFixture("fit", 2L)
    new <- saved$new
    now <- predictWith(saved$result, new$counts, coords = new$coords)
    expect_equal(as.list(now)[1:2], saved$predicted, tolerance = 1e-3)
    # The novelty uses the current embedding, and may shift a little.
    expect_lt(mean(abs(now$baysc_novelty - saved$novelty)), 0.05)
})

test_that("every kind of format 2 fit cuts and predicts as it did", {
    expectKindsUnchanged(2L)
})
