test_that("the bar shows only on verbose runs that outlast its patience", {
    drawn <- function(verbose, patience) {
        bar <- .progressBar(verbose, patience)
        capture_messages({
            bar$set(0.5)
            bar$close()
        })
    }
    expect_match(drawn(TRUE, 0), "50%", all = FALSE)
    expect_length(drawn(TRUE, Inf), 0L)
    expect_length(drawn(FALSE, 0), 0L)
})

test_that("no bar shows while a report is knitted", {
    skip_if_not_installed("knitr")
    chunk <- c("```{r}", "bar <- .progressBar(TRUE, 0)", "bar$set(0.5)", "```")
    drawn <- utils::capture.output(type = "message", {
        report <- knitr::knit(text = chunk, quiet = TRUE, envir = environment())
    })
    expect_length(drawn, 0L)
    expect_false(grepl("%|Error", report))
})

test_that("the bar advances through every stage of a call, to its end", {
    reached <- character()
    options <- .readOptions("adaptive", NULL, 1, 1, 2L, list(), 1, NULL, FALSE)
    options$progress$enter <- function(stage, ...) {
        reached <<- c(reached, stage)
    }
    set.seed(1)
    input <- .linkCells(quietInput(simulateTissue(200)), 1L, FALSE)
    .withProgress(options$progress, .fitGrid(input, options))
    expect_identical(reached, names(.STAGES))
    expect_equal(sum(.STAGES), 1)
})
