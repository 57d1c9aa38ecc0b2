#' The domains of each sample, and what each domain is made of
#'
#' `domainComposition()` counts the cells of each domain by sample, or by any
#' other label such as a cell type. `plotComposition()` draws the shares in each
#' sample as bars, or the enrichment of the labels as a heat map.
#'
#' @inheritParams plotDomains
#' @param sample The name of a column of `x`, or a label for each cell. By
#'   default, the samples of the fit or of the object.
#' @param condition `NULL`, or like `sample`: a property of whole samples, by
#'   which the bars are grouped or the heat map is repeated.
#' @param by `NULL`, or like `sample`: a label to count in place of the samples.
#'
#' @details
#' The enrichment of a label in a domain is log2(observed / expected), where
#' *expected* is the count that it would have if it were spread over the domains
#' as all cells are. Both get one cell more, so 0 is no enrichment and 1 is
#' twice as many. The colours end at -3 and 3.
#'
#' @return `domainComposition()`: a [table] of counts with a row for each sample
#'   or label and a column for each domain. Cells without a domain or a label
#'   are not counted. `proportions(, 1)` gives each row's shares,
#'   `proportions(, 2)` each domain's, and `as.data.frame()` a long table.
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
#' plotComposition(spe, by = "domain")
#' @order 1
#' @export
domainComposition <- function(x, sample = NULL, labels = NULL, name = "baysc",
                              by = NULL) {
    if (is.null(by)) {
        return(.readCohort(x, sample, labels, name)$counts)
    }
    x <- .container(x)
    table(
        .readKinds(x, by), .readDomains(x, labels, name),
        dnn = c(c(setdiff(.columnName(by), "domain"), "label")[[1L]], "domain")
    )
}

.readKinds <- function(container, by) {
    kinds <- .blanksAsMissing(.readLabels(container, by, "by"))
    if (.isQuantity(kinds) || length(unique(kinds)) > 1e5) {
        .abort(
            "'by' has ", .count(length(unique(kinds))), " different values, ",
            "which seem to be no labels; give a factor, as from cut()."
        )
    }
    .sortedFactor(kinds)
}
