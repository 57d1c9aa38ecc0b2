#' What each modality contributes
#'
#' `modalityWeights()` gives the weight of each modality in the whole fit.
#' `modalitySupport()` says which modalities set each domain apart: their shares
#' of the evidence that the domain differs from another, averaged over the other
#' domains. The evidence is the squared Mahalanobis distance in that modality
#' alone, so the weights play no part in it.
#'
#' @inheritParams coMembership
#'
#' @return `modalityWeights()`: a numeric vector named by modality.
#'
#'   `modalitySupport()`: a numeric matrix with a row for each domain and a
#'   column for each modality. Rows sum to 1.
#'
#' @examples
#' spe <- simulateTissue(cells = 200, domains = 3, modalities = c("RNA", "ADT"))
#' fit <- bayscFit(baysc(spe, k = 3))
#' modalityWeights(fit)
#' modalitySupport(fit)
#' @order 1
#' @export
modalityWeights <- function(fit, name = "baysc") {
    .fitOf(fit, name)@weights
}
