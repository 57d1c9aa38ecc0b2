#' The distance to a domain's border
#'
#' `domainDistance()` gives each cell's signed distance, in the units of the
#' coordinates. `plotDistance()` draws genes or cell types along it, as from a
#' tumour's core through its margin into the stroma.
#'
#' @inheritParams domainInstances
#' @param domain The name of a domain, or of several to take as one.
#'
#' @details
#' Outside the domain, the distance is that to its nearest instance. Inside, it
#' is minus that to the nearest other tissue, since the edge of a section is no
#' border. Stray cells are measured as the tissue around them, and move no
#' border.
#'
#' `plotDistance()` averages each feature in bins of the distance, within each
#' sample. The line is the mean of the samples, and the band is one standard
#' deviation between them. A bin needs five cells of a sample, and a third of
#' the samples. Give patients as `sample` to see the spread between those.
#'
#' @inheritSection domainInstances How it is measured
#'
#' @return `domainDistance()`: a numeric vector with a value for each cell. It
#'   is NA in a sample that has no instance of the domain, and for a cell
#'   without a position. It is `-Inf` in a sample that has no other tissue.
#'
#'   `plotDistance()`: a ggplot object. Its `data` has the `mean` and `sd` in
#'   each bin.
#'
#' @examples
#' spe <- simulateTissue(cells = 600, domains = 3, samples = 3)
#' spe <- baysc(spe)
#' summary(domainDistance(spe, "1"))
#' plotDistance(spe, "1", c("gene1", "gene2"))
#' @order 1
#' @export
domainDistance <- function(x, domain, labels = NULL, name = "baysc",
                           coords = NULL, sample = NULL, minCells = 10L,
                           BPPARAM = NULL) {
    if (missing(domain) || is.null(domain)) {
        .abort("'domain' is missing; name the one whose border you mean.")
    }
    .measureObject(
        x, labels, name, coords, sample, minCells, BPPARAM, domain
    )$distance
}
