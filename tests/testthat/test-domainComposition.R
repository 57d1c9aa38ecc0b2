spe <- randomCohort(withTumours, 4L, 60L)
spe$tumour <- spe$sample_id %in% c("s2", "s4")

test_that("the composition counts the labelled cells of each sample", {
    spe$domain[1:5] <- NA
    expect_identical(
        domainComposition(spe, labels = "domain"),
        table(sample = spe$sample_id, domain = spe$domain)
    )
})

test_that("the samples are those that the fit was given", {
    spe$core <- paste0("s", 1:4)[2L * spe$tumour + rep(1:2, each = 30L)]
    fitted <- suppressWarnings(fitDefault(spe, sample = "core"))
    expect_identical(
        domainComposition(fitted), domainComposition(fitted, sample = "core")
    )
    expect_false(identical(
        domainComposition(fitted), domainComposition(fitted, "sample_id")
    ))
})

test_that("the bars are the shares, in a panel for each condition", {
    plot <- plotComposition(spe, "tumour", labels = "domain")
    bars <- drawnLayer(plot)
    expect_equal(
        sort(bars$ymax - bars$ymin),
        sort(table(spe$sample_id, spe$domain)) / 60,
        ignore_attr = TRUE
    )
    expect_identical(nlevels(bars$PANEL), 2L)
    expectDraws(plot)
    expectRefusal(
        plotComposition(spe, "domain", labels = "domain"), "varies within"
    )
})
