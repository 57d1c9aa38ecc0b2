spe <- randomCohort(threeBands, 3L, 400L)
withoutSome <- function(fill, rows = c(1:5, 101:140)) {
    SummarizedExperiment::assay(spe)[rows, spe$sample_id == "s2"] <- fill
    spe
}

test_that("different panels give the fit of the features that they share", {
    skipIfQuick()
    shared <- spe[-c(1:5, 101:140), ]
    for (fill in c(0L, NA)) {
        for (batch in list(NULL, FALSE)) {
            expect_identical(
                fitDefault(withoutSome(fill), batch = batch)$baysc_uncertainty,
                fitDefault(shared, batch = batch)$baysc_uncertainty
            )
        }
        expect_match(
            capture_messages(baysc(withoutSome(fill))),
            "different RNA panels, so the fit uses the 115 of 160",
            all = FALSE
        )
    }
})

test_that("such a fit predicts from features without names", {
    merged <- withoutSome(0L)
    rownames(merged) <- NULL
    fitted <- fitDefault(merged)
    expectRecovered(predictWith(fitted, merged))
})

test_that("a stray NA, and panels with nothing in common, are refused", {
    expectRefusal(fitDefault(withoutSome(NA, 1:160)), "share 0 of the features")
    SummarizedExperiment::assay(spe)[3L, 500L] <- NA
    expectRefusal(fitDefault(spe), "missing value")
})
