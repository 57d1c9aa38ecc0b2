test_that("the record gives each batch's shift", {
    spe <- randomCohort(threeBands, 6L, sd = 0.4)
    fit <- bayscFit(expect_no_warning(fitDefault(spe)))
    record <- batchEffects(fit)
    expect_identical(record$batch, paste0("s", 1:6))
    expect_identical(record$cells, rep(200L, 6L))
    expect_true(all(record$shift > 0.3 & record$group == 1L & !record$doubtful))
    milder <- bayscFit(fitDefault(randomCohort(threeBands, 6L, sd = 0.2)))
    expect_equal(record$shift, 2 * batchEffects(milder)$shift, tolerance = 0.2)
    expect_output(show(fit), "batches: 6; moved by up to .*log factors of sd")
})

test_that("without an effect nothing is corrected", {
    spe <- randomCohort(threeBands, 12L)
    fit <- bayscFit(expect_no_warning(fitDefault(spe)))
    expect_identical(batchEffects(fit)$shift, numeric(12L))
    expect_output(show(fit), "batches: 12; no effect found")

    off <- bayscFit(fitDefault(spe, batch = FALSE))
    expect_identical(batchEffects(off), batchEffects(fit)[0L, ])
    expect_identical(off@draws, fit@draws)
})

test_that("samples that share no tissue are left apart, and named", {
    layout <- function(x, y, sample) ifelse(sample > 3L, 4L, threeBands(x))
    spe <- randomCohort(layout, 5L, 300L, sd = 0.1)
    expect_warning(
        fitted <- fitDefault(spe),
        "'s4', 's5', which share no.*'batch = FALSE'",
        class = "bayscWarning"
    )
    expectRecovered(fitted)
    expect_identical(batchEffects(bayscFit(fitted))$group, rep(1:2, 3:2))

    # A run that holds both kinds decides it.
    spe$run <- spe$sample_id %in% c("s1", "s4")
    expectRecovered(expect_no_warning(fitDefault(spe, batch = "run")))
})

test_that("pure samples under large effects are corrected with a warning", {
    expect_warning(
        fitted <- fitDefault(randomCohort(pureCores, 12L, sd = 0.6)),
        "were corrected, which may have hidden", class = "bayscWarning"
    )
    expect_identical(which(batchEffects(bayscFit(fitted))$doubtful), 1:8)
})
