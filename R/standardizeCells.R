#' Standardise each cell's embedding
#'
#' Gives every row mean 0 and standard deviation 1. It is the last
#' preprocessing step of `baysc(model = "paper")`, and makes the cosine
#' similarity of two cells their Pearson correlation.
#'
#' @param x Numeric matrix with one row for each cell and at least two columns.
#'
#' @return A matrix like `x`. A constant row, such as an empty cell's, is 0.
#'
#' @seealso [embedRNA()] for the steps before this one.
#'
#' @examples
#' scores <- standardizeCells(matrix(rnorm(20), nrow = 4))
#' apply(scores, 1, sd)
#' @export
standardizeCells <- function(x) {
    if (!is.matrix(x) || !is.numeric(x) || !all(is.finite(x))) {
        .abort("'x' must be a matrix of finite numbers, one row for each cell.")
    }
    .standardizeScores(x, "'x'")
}

.standardizeScores <- function(x, source) {
    if (ncol(x) < 2L) {
        .abort(
            "Cells cannot be standardised because ", source, " gives fewer ",
            "than 2 dimensions; give more features or dimensions."
        )
    }
    # On this scale squares neither overflow nor vanish.
    x <- x / pmax(rowMeans(abs(x)), .Machine$double.xmin)
    x <- x - rowMeans(x)
    spread <- sqrt(rowSums(x^2) / (ncol(x) - 1L))
    x / ifelse(spread > 1e-12, spread, Inf)
}
