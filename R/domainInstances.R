#' Each follicle, nest or gland of a domain
#'
#' Finds the connected pieces of each domain, and measures them in the units of
#' the coordinates.
#'
#' @inheritParams plotDomains
#' @param x An object returned by [baysc()], `predict()` or [bayscFiles()], or
#'   any with positions and `labels`.
#' @param minCells Integer scalar. The cells of a smaller piece are *strays*:
#'   they make no instance, and their place counts for the tissue around them.
#'   1 keeps every cell as it is labelled.
#' @param BPPARAM For a result of [bayscFiles()], the workers that read its
#'   files for the positions.
#'
#' @section How it is measured:
#' Neighbouring cells are joined into triangles (a Delaunay triangulation). A
#' border runs midway between cells of different domains, and is smoothed over
#' about one cell's spacing. The tissue ends half a spacing beyond its last
#' cells. A *gap* is a missing row of a lattice, or a space about three cells
#' wide among scattered ones, judged by how dense they are nearby. One or two
#' missing cells are no gap.
#'
#' Each section is measured by itself, also if `sample` joins those of a
#' patient. Cells in three dimensions are refused; give serial sections as
#' `sample`.
#'
#' @return A data frame with a row for each instance, ordered by sample, domain
#'   and decreasing area:
#'   * `sample`, `domain`, and the number of its `cells`;
#'   * `area`, and `perimeter`, which includes its holes and the tissue's edge;
#'   * `x` and `y`, its centre;
#'   * `circularity`, \eqn{4 \pi \times area / perimeter^2}: 1 for a disc,
#'     and near 0 for a thin or branching shape;
#'   * `elongation`, its length over its width, as of the ellipse that fits it;
#'   * `atEdge`, whether the tissue's outer edge cuts it, so that its true size
#'     is unknown;
#'   * `members`, a list of the numbers of its cells in `x`.
#'
#' @seealso [domainContacts()], [domainDistance()], [sampleSummary()];
#'   `vignette("tumours", "BaySC")`.
#'
#' @examples
#' nests <- function(x, y) sin(15 * x) * sin(15 * y) > 0.4
#' spe <- baysc(simulateTissue(cells = 2000, pattern = nests))
#' pieces <- domainInstances(spe)
#' head(pieces)
#' spe[, pieces$members[[2]]]
#' @export
domainInstances <- function(x, labels = NULL, name = "baysc", coords = NULL,
                            sample = NULL, minCells = 10L, BPPARAM = NULL) {
    found <- .measureObject(x, labels, name, coords, sample, minCells, BPPARAM)
    rows <- found$instances
    rows <- rows[order(rows$sample, rows$domain, -rows$area), ]
    data.frame(
        sample = .coded(rows$sample, levels(found$samples)),
        domain = .coded(rows$domain, found$domains),
        cells = lengths(rows$members), rows[c("area", "perimeter", "x", "y")],
        circularity = pmin(4 * pi * rows$area / rows$perimeter^2, 1),
        rows[c("elongation", "atEdge")], members = I(rows$members),
        row.names = NULL
    )
}
