#' Each cell's affinity to every domain
#'
#' The affinity of a cell to a domain is the mean of its [coMembership()] with
#' the other cells of that domain. In the paper's model, a cell's uncertainty is
#' 1 minus its highest affinity.
#' A cell that is a domain on its own has no others to compare with,
#' and gets the share of draws in which it is alone.
#'
#' @inheritParams coMembership
#'
#' @return A numeric matrix with a row for each cell, NA if it was not
#'   clustered, and a column for each domain. Values lie from 0 to 1. Rows need
#'   not sum to 1, because draws can merge or split domains.
#'
#' @examples
#' fit <- bayscFit(baysc(simulateTissue(cells = 200, domains = 3), k = 3))
#' head(domainAffinity(fit))
#' @export
domainAffinity <- function(fit, name = "baysc") {
    fit <- .fitOf(fit, name)
    names <- .domainNames(fit)
    affinity <- matrix(.native(rust_affinity(
        fit@draws, as.integer(names), FALSE, .checkThreads(NULL)
    )), length(fit@used))
    rows <- .viewedCells(fit)
    affinity <- affinity[rows, , drop = FALSE]
    dimnames(affinity) <- list(names(rows), levels(names))
    affinity
}
