# A progress bar that appears only once a run has lasted 'patience' seconds.

.progressBar <- function(verbose, patience = 3) {
    started <- proc.time()[["elapsed"]]
    state <- new.env(parent = emptyenv())
    list(
        set = function(fraction) {
            overdue <- proc.time()[["elapsed"]] - started >= patience
            if (verbose && overdue && is.null(state$bar)) {
                state$bar <- utils::txtProgressBar(style = 3L, file = stderr())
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
