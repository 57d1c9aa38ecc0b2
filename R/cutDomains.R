#' Coarser or finer domains, without a refit
#'
#' Cuts the hierarchy that a fit keeps at exactly `k` domains. Below the fitted
#' number, the domains that are most alike are joined first; above it, those
#' that vary most are cut first. The partitions are nested, and at the fitted
#' number they are the fit's own domains.
#'
#' A cut has no uncertainty. For that, and to predict with it, give `k` to
#' [baysc()].
#'
#' @param x An object returned by [baysc()], which may since have been subset or
#'   reordered, or a \linkS4class{BayscFit}.
#' @param k Integer scalar, the number of domains. For a fit with K domains it
#'   can be up to 2K or K + 20, whichever is more, but at most 255 and at most
#'   the number of cells that are not empty.
#' @inheritParams bayscFit
#'
#' @return A factor with a value for each cell of `x`, NA if the cell was not
#'   clustered. Its levels are 1 to `k`, from the largest domain of the whole
#'   fit down.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 400, domains = 4))
#' table(fitted = spe$baysc_domain, coarse = cutDomains(spe, 2))
#' spe$fine <- cutDomains(spe, 8)
#' @export
cutDomains <- function(x, k, name = "baysc") {
    fit <- .fitOf(x, name)
    if (missing(k)) {
        .abort("'k' is missing; give the number of domains, as in 'k = 5'.")
    }
    tree <- fit@details$hierarchy
    most <- length(tree$from) + 1L
    k <- .checkCount(k, "k", most = .MOST_DOMAINS)
    if (k > most) {
        .abort(
            "'k' must be at most ", most, ", the finest partition that this ",
            "fit keeps; for more domains, give 'k' to baysc()."
        )
    }
    .numbered(.cutHierarchy(tree, k)[.viewedCells(fit)], k)
}

# The part of each clustered cell, numbered from the largest.
.cutHierarchy <- function(tree, k) {
    most <- length(tree$from) + 1L
    parts <- seq_len(most)
    for (step in seq_len(most - k)) {
        parts[parts == tree$from[[step]]] <- tree$to[[step]]
    }
    parts <- parts[as.integer(tree$leaves)]
    order(order(-tabulate(parts, most)))[parts]
}
