test_that("the bar shows only on verbose runs that outlast its patience", {
    drawn <- function(verbose, patience, redraw = TRUE) {
        bar <- .progressBar(verbose, patience, redraw)
        utils::capture.output(type = "message", {
            bar$set(0.5)
            bar$close()
        })
    }
    expect_match(drawn(TRUE, 0), "50%", all = FALSE)
    expect_match(drawn(TRUE, 0, redraw = FALSE), "^=+$")
    expect_length(drawn(TRUE, Inf), 0L)
    expect_length(drawn(FALSE, 0), 0L)
})
