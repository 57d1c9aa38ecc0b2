#' The domains of each sample
#'
#' `domainComposition()` counts the cells in each sample and domain, and
#' `plotComposition()` draws their shares.
#'
#' @inheritParams plotDomains
#' @param sample The name of a column of `x`, or a label for each cell. By
#'   default, the samples of the fit or of the object.
#' @param condition `NULL`, or like `sample`: a property of whole samples, by
#'   which the bars are grouped.
#'
#' @return `domainComposition()`: a [table] of counts with a row for each sample
#'   and a column for each domain. Cells without a domain are not counted.
#'   `proportions(, 1)` turns it into shares, and `as.data.frame()` into a long
#'   table.
#'
#'   `plotComposition()`: a ggplot object.
#'
#' @seealso [compareConditions()] to test for a difference.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 200, domains = 3, samples = 4))
#' domainComposition(spe)
#' spe$group <- ifelse(spe$sample_id %in% spe$sample_id[[1]], "first", "others")
#' plotComposition(spe, "group")
#' @order 1
#' @export
domainComposition <- function(x, sample = NULL, labels = NULL, name = "baysc") {
    .readCohort(x, sample, labels, name)$counts
}
