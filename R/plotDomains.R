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
#' @param highlight `NULL`, or the names of the domains to draw in colour. The
#'   others are grey.
#' @param colours Character vector of colours, named by domain as in
#'   `c(tumour = "red")`, or with one for each domain in order.
#' @param text Logical scalar, whether to write each domain's name on its
#'   largest piece.
#' @param scaleBar `TRUE` for a scale bar of a round length, or its length in
#'   the units of the coordinates. A name is its label, as in
#'   `c("1 mm" = 1000)`.
#' @param condition `NULL`, or like `sample`: a property of whole samples. The
#'   panels of each condition then start a new row.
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
#' Numeric `labels` with over 30 values, such as total counts, are drawn as by
#' [plotFeatures()], unless they number their groups from 0 or 1.
#'
#' A domain has the same colour in every picture and subset, and keeps it when
#' domains are renamed or merged. The first seven colours are Okabe and Ito's,
#' which colour-blind readers tell apart. Each later one is as far as it can be
#' from all before it; add `text = TRUE` if there are many.
#'
#' @return A ggplot object.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 600, domains = 4, depth = 100))
#' plotDomains(spe)
#' plotDomains(spe, "domain") + ggplot2::ggtitle("The truth")
#' plotDomains(spe, highlight = 1:2, text = TRUE, scaleBar = TRUE)
#' plotUncertainty(spe, log = TRUE)
#' @order 1
#' @export
plotDomains <- function(x, labels = NULL, name = "baysc", coords = NULL,
                        sample = NULL, image = TRUE, size = 1,
                        borders = FALSE, highlight = NULL, colours = NULL,
                        text = FALSE, scaleBar = FALSE, condition = NULL) {
    if (.checkFlag(borders, "borders") && !is.null(labels)) {
        .abort("'borders' are those of the fitted domains; leave out 'labels'.")
    }
    x <- .container(x)
    map <- function(values) {
        .tissueMap(
            x, name, values, coords, sample, image, size, scaleBar, condition
        )
    }
    given <- if (!is.null(labels)) .readLabels(x, labels, "labels")
    if (.isQuantity(given)) {
        title <- c(.columnName(labels), "value")[[1L]]
        return(.featureMap(stats::setNames(list(given), title), map))
    }
    domain <- .readDomains(x, labels, name)
    colours <- .withColours(.coloursOf(x, name, levels(domain)), colours)
    shown <- .chooseDomains(highlight, domain, "highlight")
    shown <- if (is.null(shown)) levels(domain) else shown
    colours[!levels(domain) %in% shown] <- .UNASSIGNED
    plot <- map(list(domain = domain)) + .domainScale("colour", colours, shown)
    plot + (if (borders) .borderLayers(plot$data, domainBorders(x, name))) +
        (if (.checkFlag(text, "text")) .nameLayer(plot$data, shown))
}

# Whether 'values' are too many to be labels, and are no numbering of them.
.isQuantity <- function(values) {
    distinct <- if (is.numeric(values)) unique(values[!is.na(values)])
    length(distinct) > 30L && !all(distinct %in% 0:length(distinct))
}
