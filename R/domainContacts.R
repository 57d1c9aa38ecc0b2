#' Which domains touch which
#'
#' Measures the length of the border that each pair of domains shares, in the
#' units of the coordinates. A gap or the tissue's edge is no contact.
#'
#' @inheritParams domainInstances
#' @inheritSection domainInstances How it is measured
#'
#' @return A data frame with a row for each sample and each ordered pair that
#'   touches there: `sample`, `from`, `to`, the border's `length`, and its
#'   `share` of all the border that `from` has with other domains.
#'
#' @seealso [compareConditions()] to test for a difference; [domainBorders()],
#'   which says whether a border is sharp.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 600, domains = 3, pattern = "layers"))
#' domainContacts(spe)
#' @export
domainContacts <- function(x, labels = NULL, name = "baysc", coords = NULL,
                           sample = NULL, minCells = 10L, BPPARAM = NULL) {
    found <- .measureObject(x, labels, name, coords, sample, minCells, BPPARAM)
    pairs <- .pairedContacts(found$contacts)
    border <- .rowCodes(pairs[c("sample", "from")])
    data.frame(
        sample = .coded(pairs$sample, levels(found$samples)),
        from = .coded(pairs$from, found$domains),
        to = .coded(pairs$to, found$domains), length = pairs$length,
        share = pairs$length / rowsum(pairs$length, border)[border]
    )
}
