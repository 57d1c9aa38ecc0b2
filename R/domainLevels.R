#' The numbers of domains that the data support
#'
#' Anatomy is nested: organs hold layers, and layers hold zones. From one fit,
#' `domainLevels()` lists the numbers of domains that are worth a look,
#' [cutDomains()] gives each, and `plotLevels()` draws up to five side by side.
#'
#' @inheritParams cutDomains
#'
#' @details The levels are the fitted number of domains, every number that a
#'   draw has, and the coarser ones after which one more merge would lose much
#'   more than the last did. The fitted domains are a consensus of the draws, so
#'   their number need not be the commonest.
#'
#' @return `domainLevels()`: a data frame with a row for each level:
#'   * `k`, the number of domains;
#'   * `stability`, the mean adjusted Rand index between that cut and the draws,
#'     once each of a draw's groups has gone to the domain that holds most of
#'     it. Near 1, the draws agree on all of that level's borders;
#'   * `fitted`, whether it is the level of the fit itself;
#'   * `share`, the share of the draws that have `k` domains. This is the
#'     distribution of their number, and sums to 1.
#'
#'   `plotLevels()`: a ggplot object. The fitted level has the colours of
#'   [plotDomains()], and a colour stays with a domain's largest part.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 600, domains = 6))
#' domainLevels(spe)
#' plotLevels(spe)
#' @order 1
#' @export
domainLevels <- function(x, name = "baysc") {
    fit <- .fitOf(x, name)
    levels <- fit@details$levels
    if (is.null(levels)) {
        .warn(
            "The fit was saved in format 1, which keeps no levels but its ",
            "own; fit again to get them."
        )
        levels <- list(k = length(fit@sizes), stability = NA_real_)
    }
    drawn <- fit@trace$k[fit@trace$kept]
    data.frame(
        levels,
        fitted = levels$k == length(fit@sizes),
        share = vapply(levels$k, function(k) mean(drawn == k), 1)
    )
}
