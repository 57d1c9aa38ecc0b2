#' Check the chains
#'
#' `chainTrace()` shows whether each chain has settled, and `chainAgreement()`
#' how alike their domains are. The default model's chains are meant to differ:
#' each has its own sample of cells, smoothing and prior, and gives one draw.
#' The paper's chains share one posterior, but seldom cross between its modes.
#'
#' @inheritParams coMembership
#'
#' @return `chainTrace()`: a data frame with a row for each sweep of each chain:
#'   `chain`, `sweep`, the number of domains `k`, `logPosterior` up to a
#'   constant, and whether the sweep was `kept` as a draw.
#'
#'   `chainAgreement()`: a symmetric numeric matrix, the adjusted Rand index
#'   between the point estimates of each two chains.
#'
#' @examples
#' fit <- bayscFit(baysc(simulateTissue(cells = 200, domains = 3), k = 3))
#' head(chainTrace(fit))
#' chainAgreement(fit)
#' @order 1
#' @export
chainTrace <- function(fit, name = "baysc") {
    .fitOf(fit, name)@trace
}
