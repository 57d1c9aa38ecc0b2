# A progress bar that appears only once a run has lasted 'patience' seconds.

.progressBar <- function(verbose, patience = 3, redraw = interactive()) {
    started <- proc.time()[["elapsed"]]
    state <- new.env(parent = emptyenv())
    list(
        set = function(fraction) {
            overdue <- proc.time()[["elapsed"]] - started >= patience
            if (verbose && overdue && is.null(state$bar)) {
                state$bar <- utils::txtProgressBar(
                    # Style 3 redraws its line, which floods a log.
                    style = if (redraw) 3L else 1L, file = stderr()
                )
            }
            if (!is.null(state$bar)) {
                utils::setTxtProgressBar(state$bar, fraction)
            }
        },
        close = function() {
            if (!is.null(state$bar)) {
                close(state$bar)
            }
        }
    )
}
