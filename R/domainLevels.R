#' The numbers of domains that the data support
#'
#' Anatomy is nested: organs hold layers, and layers hold zones. From one fit,
#' `domainLevels()` lists up to five numbers of domains that are worth a look,
#' [cutDomains()] gives each, and `plotLevels()` draws them side by side.
#'
#' @inheritParams cutDomains
#'
#' @details A level is a cut of the fit's hierarchy that independent searches
#'   find too. Those are preferred after which one more domain explains much
#'   less than the last did, and levels lie at least a quarter apart. The fitted
#'   number is always listed. The searches start from 32 domains, or more if the
#'   fit needs them, so finer levels are not listed.
#'
#' @return `domainLevels()`: a data frame with a row for each level:
#'   * `k`, the number of domains;
#'   * `stability`, the mean adjusted Rand index between that cut and six
#'     independent searches for `k` domains. Near 1, the data leave no choice;
#'   * `fitted`, whether it is the level of the fit itself.
#'
#'   `plotLevels()`: a ggplot object. A domain's colour passes to its largest
#'   part at the next level.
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
    data.frame(levels, fitted = levels$k == length(fit@sizes))
}
