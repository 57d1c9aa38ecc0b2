spe <- withr::with_seed(1L, simulateTissue(
    300L, 3L,
    samples = 2L, batch = 0.4, modalities = c("RNA", "ADT")
))
fitOf <- function(x, ...) withr::with_seed(1L, baysc(x, ..., verbose = FALSE))
fitted <- fitOf(spe)

expectSays <- function(x, said, unsaid = "^$") {
    text <- describeFit(x)
    for (pattern in said) {
        testthat::expect_match(text, pattern)
    }
    testthat::expect_false(grepl(unsaid, text), info = text)
}

test_that("the paragraph is true of the default fit", {
    expectSays(fitted, c(
        "600 cells", as.character(utils::packageVersion("BaySC")), "96 chains",
        "300 features", "2 batches were removed", "Li et al., \"BaySC: Unc",
        paste("inferred as", nlevels(fitted$baysc_domain))
    ), "block model|guided|merged|fixed|\\bNA|NULL")
    expectSays(
        renameDomains(fitted, c("2" = "1")),
        paste("merged into", nlevels(fitted$baysc_domain) - 1L)
    )
})

test_that("it follows the settings", {
    expectSays(
        fitOf(
            spe,
            k = 2L, scale = 4, chains = 12L, batch = FALSE,
            weights = c(RNA = 1, ADT = 0)
        ),
        c("fixed at 2", "scale 4", "12 chains", "not corrected"), "inferred|ADT"
    )
    expectSays(
        fitOf(spe, known = replace(spe$domain, -(1:30 * 20L), NA)),
        "labels of 30 cells guided"
    )
    expectSays(
        fitOf(spe[, 1:300], model = "paper", k = 3L, lambda = 2, radius = 0.1),
        c("block model", "lambda 2 and radius 0.1"), "bagged|batch|adapted"
    )
    cells <- as.data.frame(SpatialExperiment::spatialCoords(spe))
    cells$type <- spe$domain
    expectSays(
        fitOf(cells[1:300, ], cellTypes = "type"), "3 cell types", "features"
    )
})

test_that("a saved fit is not described as today's model", {
    for (format in c(1L, 2L, 4L)) {
        expectSays(readFixture("fit", format)$result, "or earlier", "bagged")
    }
})

test_that("whatever takes a fit takes its object", {
    named <- fitOf(spe, name = "mine")
    for (accessor in list(
        batchEffects, chainAgreement, chainTrace, coMembership, describeFit,
        domainAffinity, mDIC, modalitySupport, modalityWeights,
        function(...) plotChains(...)$data, function(...) plotSupport(...)$data
    )) {
        expected <- accessor(bayscFit(fitted))
        expect_identical(accessor(fitted), expected)
        expect_identical(accessor(named, name = "mine"), expected)
    }
    predicted <- function(x) {
        withr::with_seed(1L, predict(x, spe, verbose = FALSE))$baysc_domain
    }
    expect_identical(predicted(named), predicted(bayscFit(fitted)))
    expectRefusal(predicted(fitOf(named)), "holds the fits 'mine', 'baysc'")
    expectRefusal(predicted(spe), "holds no fit")
})
