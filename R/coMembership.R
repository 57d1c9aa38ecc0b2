#' How often cells share a domain
#'
#' The share of the draws in which two cells are in one domain, for
#' each pair of the chosen cells.
#'
#' @param fit An object returned by [baysc()], or its \linkS4class{BayscFit}.
#' @inheritParams bayscFit
#' @param cells Integer, logical or character vector that chooses at most 20,000
#'   cells of the object that `fit` was taken from. By default, all of them.
#'
#' @return A symmetric numeric matrix with a row and a column for each of
#'   `cells`, NA for those that were not clustered.
#'
#' @seealso [domainAffinity()] for its averages over domains.
#'
#' @examples
#' fit <- bayscFit(baysc(simulateTissue(cells = 200, domains = 3), k = 3))
#' coMembership(fit, c(1, 2, 100))
#' @export
coMembership <- function(fit, cells = NULL, name = "baysc") {
    fit <- .fitOf(fit, name)
    rows <- .viewedCells(fit)
    if (!is.null(cells)) {
        rows <- rows[.chooseCells(cells, rows)]
    }
    if (length(rows) > .MOST_PAIRED) {
        .abort(
            "'cells' chooses ", .count(length(rows)), " cells, too many for a ",
            "matrix of all pairs; choose at most ", .count(.MOST_PAIRED),
            ", or use domainAffinity()."
        )
    }
    missing <- is.na(rows)
    shares <- .native(rust_co_membership(
        fit@draws, replace(rows, missing, 1L), .checkThreads(NULL)
    ))
    dim(shares) <- rep(length(rows), 2L)
    shares[missing, ] <- NA
    shares[, missing] <- NA
    rownames(shares) <- colnames(shares) <- names(rows)
    shares
}

# Their matrix takes 3.2 GB.
.MOST_PAIRED <- 20000L

# The positions in 'among' that the user's 'cells' choose.
.chooseCells <- function(cells, among) {
    known <- names(among)
    index <- if (is.character(cells)) {
        if (any(cells %in% known[duplicated(known)])) {
            .abort("'cells' has a name that several cells share; use indices.")
        }
        match(cells, known)
    } else if (is.logical(cells) && length(cells) == length(among)) {
        seq_along(among)[cells]
    } else if (is.numeric(cells)) {
        match(cells, seq_along(among))
    }
    if (is.null(index) || anyNA(index)) {
        .abort(
            "'cells' must be names of cells, indices from 1 to ",
            .count(length(among)), ", or TRUE or FALSE for each cell."
        )
    }
    index
}
