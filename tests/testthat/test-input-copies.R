test_that("a section that is given twice has the domains that it has alone", {
    for (seed in 1:6) {
        spe <- latticeOf(
            threeBands,
            side = 15L, genes = 600L, fold = 3, seed = seed
        )
        twice <- joined(spe, spe)
        fitted <- fitDefault(twice, sample = rep(1:2, each = 225L))
        expectRecovered(fitted)
    }
    said <- capture_messages(baysc(twice, sample = rep(1:2, each = 225L)))
    expect_match(said, "data of '2' repeat those of '1'", all = FALSE)
})

test_that("other counts on the same grid are no copy", {
    spe <- withr::with_seed(1L, simulateTissue(100L, 2L, samples = 2L))
    expect_null(.withOriginals(quietInput(spe), FALSE)$original)
})
