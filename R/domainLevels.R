#' The numbers of domains that the data support
#'
#' Anatomy is nested: organs hold layers, and layers hold zones. From one fit,
#' `domainLevels()` lists up to five numbers of domains that are worth a look,
#' [cutDomains()] gives each, and `plotLevels()` draws them side by side.
#'
#' @inheritParams cutDomains
#'
#' @details A level is a cut of the fit's hierarchy that independent searches
#'   find too. One that is finer than the fit must also show in the cells' own
#'   profiles, since smoothing makes regions out of noise.
#'   Those are preferred after which one more domain explains much
#'   less than the last did, and levels lie at least a quarter apart. The fitted
#'   number is always listed. The searches start from 32 domains, or more if the
#'   fit needs them, so finer levels are not listed.
#'
#' @return `domainLevels()`: a data frame with a row for each level:
#'   * `k`, the number of domains;
#'   * `stability`, the mean adjusted Rand index between that cut and six
#'     independent searches for `k` domains. Only cells that the level above
#'     it leaves together are compared, so it speaks of the borders that this
#'     level adds. Near 1, the data leave no choice;
#'   * `fitted`, whether it is the level of the fit itself.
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
