spe <- smallTissue()

test_that("the result is a factor from the largest domain, and a score", {
    out <- fitPaper(spe)
    expect_s4_class(out, "SpatialExperiment")
    expect_identical(levels(out$baysc_domain), c("1", "2", "3"))
    expect_false(is.unsorted(-table(out$baysc_domain)))
    expect_gt(mclust::adjustedRandIndex(out$baysc_domain, spe$domain), 0.95)
    expect_true(all(out$baysc_uncertainty >= 0 & out$baysc_uncertainty <= 1))
})

test_that("'k' is exact, and 'resolution' moves an inferred number", {
    count <- function(...) {
        nlevels(suppressWarnings(fitPaper(spe, ...))$baysc_domain)
    }
    for (k in c(1L, 2L, 9L, 40L)) {
        expect_identical(count(k = k), k)
    }
    expect_lt(count(k = NULL, resolution = 1e-3), count(k = NULL))
    expect_gt(count(k = NULL, resolution = 100), count(k = NULL))
})

test_that("the seed decides the result, and the threads do not", {
    one <- fitLoosely(spe, threads = 1L)
    expect_identical(fitLoosely(spe, threads = 2L), one)
    other <- fitLoosely(spe, seed = 2L)
    expect_false(identical(other$baysc_uncertainty, one$baysc_uncertainty))
})

test_that("cells that are left out get NA in place", {
    SpatialExperiment::spatialCoords(spe)[c(2L, 9L), 1L] <- NA
    out <- fitPaper(spe)
    expect_identical(which(is.na(out$baysc_domain)), c(2L, 9L))
    expect_identical(which(is.na(out$baysc_uncertainty)), c(2L, 9L))
    expect_gt(mclust::adjustedRandIndex(out$baysc_domain, spe$domain), 0.95)
})

test_that("the cap on domains and chains that disagree are warned of", {
    expect_warning(
        fitPaper(spe, k = NULL, chains = 1L, control = list(maxK = 2L)),
        "cap of 2", class = "bayscWarning"
    )
    expect_warning(
        fitPaper(smallTissue(signal = 0), lambda = 0, k = 8L),
        "chains disagree", class = "bayscWarning"
    )
    expect_silent(fitPaper(spe))
})

test_that("Ctrl-C interrupts a long run and leaves R working", {
    skip_on_os("windows")
    skip_if(isNamespaceLoaded("pkgload") && pkgload::is_dev_package("BaySC"))
    folder <- withr::local_tempdir()
    child <- quote({
        say <- function(text, file) {
            writeLines(as.character(text), "partial")
            file.rename("partial", file)
        }
        setwd(commandArgs(TRUE))
        spe <- BaySC::simulateTissue(1000L)
        fit <- function(sweeps) {
            BaySC::baysc(spe,
                model = "paper", lambda = 1, k = 6L, chains = 8L,
                threads = 2L, control = list(sweeps = sweeps)
            )
        }
        # The bar is first drawn from within the native run.
        drawn <- quote(say(Sys.getpid(), "pid"))
        trace(cli::cli_progress_update, exit = drawn)
        outcome <- tryCatch(fit(1e6), interrupt = function(e) "interrupted")
        untrace(cli::cli_progress_update)
        say(c(outcome, nlevels(fit(2L)$baysc_domain)), "outcome")
    })
    script <- file.path(folder, "child.R")
    writeLines(deparse(child), script)
    withr::local_envvar(
        R_LIBS = paste(.libPaths(), collapse = ":"), R_TESTS = ""
    )
    # A shell's background job would have the signal ignored.
    process <- processx::process$new(
        file.path(R.home("bin"), "Rscript"), c(script, folder)
    )
    withr::defer(process$kill())
    # The limit only keeps a broken build from hanging the tests.
    await <- function(file) {
        for (attempt in seq_len(900L)) {
            if (file.exists(file.path(folder, file))) {
                return(readLines(file.path(folder, file)))
            }
            Sys.sleep(0.1)
        }
    }
    pid <- as.integer(await("pid"))
    tools::pskill(pid, tools::SIGINT)
    expect_identical(await("outcome"), c("interrupted", "6"))
})
