# One progress bar for a whole call. It appears once the call has lasted
# 'patience' seconds, and never in a report that is being knitted.

# About the share of a large fit that each stage takes.
.STAGES <- c(
    graph = 0.25, embedding = 0.05, profiles = 0.15, chains = 0.5,
    summary = 0.05
)

# enter() begins a stage, or a 'part' of it, and set() says how far that is.
.progressBar <- function(verbose, patience = 3) {
    verbose <- verbose && !isTRUE(getOption("knitr.in.progress"))
    due <- proc.time()[["elapsed"]] + patience
    state <- new.env(parent = emptyenv())
    state$span <- c(0, 1)
    state$done <- 0
    set <- function(fraction) {
        reached <- state$span[[1L]] + fraction * diff(state$span)
        state$done <- min(max(state$done, reached), 0.99)
        if (verbose && proc.time()[["elapsed"]] >= due) {
            fresh <- is.null(state$id)
            if (fresh) {
                state$id <- cli::cli_progress_bar(
                    total = 1, current = FALSE, .auto_close = FALSE,
                    format = "{cli::pb_bar} {cli::pb_percent}"
                )
            }
            cli::cli_progress_update(
                set = state$done, id = state$id, force = fresh
            )
        }
    }
    list(
        set = set,
        enter = function(stage, part = c(0, 1)) {
            before <- cumsum(.STAGES)[[stage]] - .STAGES[[stage]]
            state$span <- before + part * .STAGES[[stage]]
            set(0)
        },
        # A later step draws the bar again.
        close = function() {
            id <- state$id
            state$id <- NULL
            lapply(id, cli::cli_progress_done)
        }
    )
}

# Evaluates 'code' under the 'bar', which makes way for what the code says.
.withProgress <- function(bar, code) {
    on.exit(bar$close())
    bar$enter("graph")
    withCallingHandlers(code, message = function(said) {
        if (!inherits(said, "cliMessage")) bar$close()
    })
}
