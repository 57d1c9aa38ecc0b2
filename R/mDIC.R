#' The modified deviance information criterion
#'
#' The paper's criterion for choosing `lambda` and `radius`: the mean deviance
#' of the draws, plus \eqn{p_D \log(n (n + 1) / 2)} for \eqn{n} cells. Here
#' \eqn{p_D} is the mean deviance less that of Dahl's draw, and can be negative.
#' It is computed for each chain and averaged. Lower is better, among fits of
#' one model to the same data with the same weights.
#'
#' @inheritParams coMembership
#'
#' @return A numeric scalar.
#'
#' @seealso [bayscTune()], which computes it over a grid.
#'
#' @examples
#' spe <- simulateTissue(cells = 200, domains = 3)
#' mDIC(baysc(spe, model = "paper", k = 3))
#' @export
mDIC <- function(fit, name = "baysc") {
    .fitOf(fit, name)@criterion[["mDIC"]]
}
