# Small, quick fits of the paper's model.

smallTissue <- function(cells = 150L, domains = 3L, ...) {
    withr::with_seed(1L, simulateTissue(cells, domains, ...))
}

# The arguments in '...' replace these defaults; NULL restores the package's.
paperArguments <- function(x, ...) {
    defaults <- list(
        model = "paper", lambda = 5, k = 3L, chains = 2L, verbose = FALSE,
        control = list(sweeps = 12L)
    )
    c(list(x), utils::modifyList(defaults, list(...)))
}

fitPaper <- function(x, ..., seed = 1L) {
    withr::with_seed(seed, do.call(baysc, paperArguments(x, ...)))
}

tunePaper <- function(x, ..., seed = 1L) {
    withr::with_seed(seed, do.call(bayscTune, paperArguments(x, ...)))
}

# Tempered so far that draws differ, and cells are really uncertain.
fitLoosely <- function(x, ...) {
    suppressWarnings(
        fitPaper(x, weights = 0.02, lambda = 0.3, ...),
        classes = "bayscWarning"
    )
}
