# tools/fixture.R made this file. It must never be made again.
saved <- readRDS(test_path("fixtures", "fit-1.rds"))

test_that("a saved fit of format version 1 gives the same summaries", {
    fit <- bayscFit(saved$result)
    expect_output(show(fit), "adaptive model on 200 cells")
    expect_length(saved$accessors, 6L)
    for (accessor in names(saved$accessors)) {
        expect_equal(match.fun(accessor)(fit), saved$accessors[[accessor]])
    }
    expect_equal(coMembership(fit)[1:20, ], saved$coMembership)
    expect_identical(lapply(1:10, cutDomains, x = fit), saved$cuts)
    expect_identical(
        cutDomains(saved$result[30:11, ], 5L), saved$cuts[[5L]][30:11]
    )
})
