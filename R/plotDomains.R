#' Draw the tissue
#'
#' Maps each cell's domain, or its uncertainty, with one panel for each sample
#' and over the histology image if there is one.
#'
#' @param x An object returned by [baysc()].
#' @param labels `NULL` for the fitted domains; or other labels to use, as the
#'   name of a column of `x` or a vector with one for each cell. `x` then needs
#'   no fit.
#' @param name String, the `name` that [baysc()] was given.
#' @param coords,sample Where the cells are and which section each is from; see
#'   [baysc-input]. By default, what `x` or its fit says.
#' @param image `TRUE` to draw each sample's first image, a string to choose one
#'   by its `image_id`, or `FALSE` for none. Images come from a
#'   SpatialExperiment's `imgData()` or Seurat's Visium images, and are drawn in
#'   pale greys. None is drawn when `coords` is given.
#' @param size Numeric scalar that scales the points. At 1, neighbouring points
#'   about touch, whatever the number of cells and the size of the figure.
#' @param borders Logical scalar, whether to draw the fitted domains' borders:
#'   solid if [domainBorders()] calls them sharp, dashed if gradual and dotted
#'   if unclear.
#' @param log Logical scalar, whether to colour by the base-10 logarithm of the
#'   uncertainty, as the paper does. Values below `1e-4` are drawn as `1e-4`.
#'
#' @details
#' The axes have equal scales, and y points down as in an image; add
#' `ggplot2::aes(y = -y)` and `ggplot2::coord_fixed()` to turn it up. Several
#' samples are each centred on the origin, and many of unequal size are each
#' enlarged to fill their panel. A third coordinate is not drawn, but
#' is the column `z` of the plot's data, so `ggplot2::facet_wrap("z")` separates
#' serial sections. Cells outside the tissue are left out, and cells without a
#' domain are grey; a sample of only such cells gets no panel. Of more than
#' 450,000 cells, about 300,000 are drawn: one for each tile of a grid.
#'
#' A domain's colour depends only on its number, so it is the same in every
#' picture and subset. The first seven colours are Okabe and Ito's. The next 17
#' stay as far apart as they can for colour-blind readers, and later ones for
#' normal vision.
#'
#' @return A ggplot object.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 600, domains = 4, depth = 100))
#' plotDomains(spe)
#' plotDomains(spe, "domain") + ggplot2::ggtitle("The truth")
#' plotUncertainty(spe, log = TRUE)
#' @order 1
#' @export
plotDomains <- function(x, labels = NULL, name = "baysc", coords = NULL,
                        sample = NULL, image = TRUE, size = 1,
                        borders = FALSE) {
    if (.checkFlag(borders, "borders") && !is.null(labels)) {
        .abort("'borders' are those of the fitted domains; leave out 'labels'.")
    }
    x <- .container(x)
    domain <- .readDomains(x, labels, name)
    values <- list(domain = domain)
    plot <- .tissueMap(x, name, values, coords, sample, image, size) +
        .domainScale("colour", levels(domain))
    plot + if (borders) .borderLayers(plot$data, domainBorders(x, name))
}
