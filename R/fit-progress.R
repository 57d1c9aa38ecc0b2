# One progress bar for a whole call. It appears once the call has lasted
# 'patience' seconds, and never in a report that is being knitted.

# About the share of a large fit that each stage takes.
.STAGES <- c(
    graph = 0.25, embedding = 0.05, profiles = 0.15, chains = 0.5,
    summary = 0.05
)

# enter() begins a stage, or a 'part' of it, and set() says how far that is.
.progressBar <- function(verbose, patience = 3, redraw = interactive()) {
    verbose <- verbose && !isTRUE(getOption("knitr.in.progress"))
    started <- proc.time()[["elapsed"]]
    state <- new.env(parent = emptyenv())
    state$span <- c(0, 1)
    state$done <- 0
    set <- function(fraction) {
        reached <- state$span[[1L]] + fraction * diff(state$span)
        state$done <- max(state$done, reached)
        overdue <- proc.time()[["elapsed"]] - started >= patience
        if (verbose && overdue && is.null(state$bar)) {
            state$bar <- utils::txtProgressBar(
                # Style 3 redraws its line, which floods a log.
                style = if (redraw) 3L else 1L, file = stderr()
            )
        }
        if (!is.null(state$bar)) {
            utils::setTxtProgressBar(state$bar, min(state$done, 1))
        }
    }
    list(
        set = set,
        enter = function(stage, part = c(0, 1)) {
            before <- cumsum(.STAGES)[[stage]] - .STAGES[[stage]]
            state$span <- before + part * .STAGES[[stage]]
            set(0)
        },
        # Ends the bar's line. A later step draws it again.
        close = function(finished = FALSE) {
            if (!is.null(state$bar)) {
                if (finished) {
                    utils::setTxtProgressBar(state$bar, 1)
                }
                close(state$bar)
                state$bar <- NULL
            }
        }
    )
}

# Evaluates 'code' under the 'bar', which makes way for what the code says.
.withProgress <- function(bar, code) {
    on.exit(bar$close())
    bar$enter("graph")
    result <- withCallingHandlers(code, message = function(said) bar$close())
    bar$close(finished = TRUE)
    result
}
