spe <- smallTissue(modalities = c("RNA", "ADT"))

test_that("misspelt, partial and unnamed arguments are refused", {
    expectRefusal(baysc(spe, lamda = 1), "did you mean 'lambda'")
    expectRefusal(baysc(spe, res = 2), "did you mean 'resolution'")
    expectRefusal(baysc(spe, K = 2), "did you mean 'k'")
    expectRefusal(baysc(spe, `100%s` = stop()), "'100%s'; see .baysc")
    expectRefusal(baysc(spe, 7), "without a name")
    expectRefusal(bayscTune(spe, chain = 1), "did you mean 'chains'")
})

test_that("each bad argument is named", {
    bad <- list(
        model = "other", k = 0, k = 256, k = 151, k = 2.5, lambda = -1,
        lambda = 1:2, lambda = 1e300, radius = 0, resolution = NA,
        resolution = 2, name = "", chains = 0, threads = 0, verbose = NA,
        BPPARAM = "snow", weights = c(1, 1), weights = c(RNA = 1),
        weights = c(RNA = 0, ADT = 0), weights = c(RNA = 1, ATAC = 1),
        weights = c(RNA = -1, ADT = 1), weights = c(RNA = 1e300, ADT = 1)
    )
    for (i in seq_along(bad)) {
        expectRefusal(
            do.call(fitPaper, c(list(spe), bad[i])), paste0("'", names(bad)[i])
        )
    }
})

test_that("'control' is checked by name and by value", {
    fit <- function(control) baysc(spe, model = "paper", control = control)
    expectRefusal(fit(list(sweep = 5)), "did you mean 'sweeps'")
    expectRefusal(fit(list(5)), "a different name for each")
    expectRefusal(fit(c(sweeps = 5)), "must be a list")
    expectRefusal(fit(list(sweeps = 5, burnIn = 5)), "'control.burnIn'")
    expectRefusal(fit(list(gamma = 0)), "'control.gamma'")
})

test_that("default threads obey R CMD check and the option", {
    withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
    expect_true(.checkThreads(NULL) %in% 1:2)
    withr::local_options(BaySC.threads = 5)
    expect_identical(.checkThreads(NULL), 5L)
})
