test_that("tissue that few of many samples hold is one domain of its own", {
    skipUnlessLong()
    for (holding in list(1L, c(7L, 30L))) {
        for (seed in 2:3) {
            x <- confinedCohort(holding, seed = seed)
            found <- withr::with_seed(1L, fitSection(x))$baysc_domain
            expect_identical(nlevels(found), 5L)
            expect_gt(structureScore(x$domain == 5L, found), 0.85)
        }
    }
})

test_that("no sample's borders or batch effect become a domain", {
    skipUnlessLong()
    for (batch in c(0, 0.3, 0.5)) {
        x <- confinedCohort(integer(), batch = batch)
        found <- withr::with_seed(1L, fitSection(x))$baysc_domain
        expect_identical(nlevels(found), 4L)
    }
})
