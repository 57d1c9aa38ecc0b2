#' Map genes and other values
#'
#' Draws genes, proteins, numeric columns or cell types on the tissue, as to
#' check a domain's name against its marker.
#'
#' @inheritParams plotDomains
#' @param x An object with positions. It needs a fit or `labels` only for
#'   `outlines`.
#' @param features Character vector of at most 60 names. Each is sought in this
#'   order:
#'   * a column of `x`, where one of labels stands for each of its values;
#'   * a gene or protein, by its row name, symbol or identifier;
#'   * a value in a column of labels, such as a cell type.
#' @param outlines `TRUE` to draw the borders between the domains, or the names
#'   of the domains to outline. Pieces of under ten cells have none.
#' @inheritParams domainMarkers
#'
#' @details
#' Counts are drawn as log2(1 + count / size factor), as in [domainMarkers()].
#' The colours end at the 99th percentile of the values above the lowest, so
#' that a few cells do not darken all the others. Several features each have a
#' range of their own, which their titles give. A name that is both a gene's and
#' a protein's draws both.
#'
#' @return A ggplot object. Its `data` has each cell's `value`.
#'
#' @seealso [plotMarkers()] and [plotDistance()], which take the same
#'   `features`.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 600, domains = 3, depth = 300))
#' best <- domainMarkers(spe, top = 1)$feature
#' plotFeatures(spe, best, outlines = TRUE)
#' @export
plotFeatures <- function(x, features, outlines = FALSE, labels = NULL,
                         name = "baysc", assay = NULL, coords = NULL,
                         sample = NULL, image = TRUE, size = 1,
                         scaleBar = FALSE) {
    x <- .container(x)
    domain <- if (!isFALSE(outlines)) .readDomains(x, labels, name)
    if (!rlang::is_bool(outlines)) {
        outlines <- .chooseDomains(outlines, domain, "outlines")
    }
    values <- .readFeatures(
        x, features, name, .featureModalities(x, name, assay),
        .cohortSamples(x, sample, name)
    )
    plot <- .featureMap(values, function(values) {
        .tissueMap(x, name, values, coords, sample, image, size, scaleBar)
    })
    if (is.null(domain)) {
        return(plot)
    }
    cells <- plot$data[as.integer(plot$data$map) == 1L, ]
    lines <- .borderLines(cells, domain[cells$cell], 10L)
    if (!isTRUE(outlines)) {
        chosen <- levels(domain) %in% outlines
        lines <- lines[chosen[lines$from] | chosen[lines$to], ]
    }
    plot + if (nrow(lines)) .lineLayers(lines, width = 0.25)
}

# 'values' are .readFeatures(), and 'map' makes the .tissueMap() of such.
.featureMap <- function(values, map) {
    limits <- vapply(values, .colourLimits, numeric(2L))
    if (length(values) == 1L) {
        scale <- .featureScale(names(values), c(limits))
        return(map(list(value = values)) + scale)
    }
    ends <- matrix(prettyNum(signif(limits, 2L), big.mark = ","), 2L)
    titles <- paste0(names(values), "\n", ends[1L, ], " to ", ends[2L, ])
    names(titles) <- names(values)
    labeller <- ggplot2::labeller(map = titles)
    plot <- map(list(scaled = Map(function(values, ends) {
        (values - ends[[1L]]) / diff(ends)
    }, values, asplit(limits, 2L))))
    plot$data$value <- limits[1L, plot$data$map] +
        plot$data$scaled * diff(limits)[plot$data$map]
    plot + .mapPanels(plot$data, labeller) + .featureScale(
        NULL, c(0, 1), breaks = c(0, 1), labels = c("low", "high")
    )
}

.colourLimits <- function(values) {
    values <- values[is.finite(values)]
    lowest <- if (length(values)) min(values) else 0
    above <- values[values > lowest]
    c(lowest, if (length(above)) {
        stats::quantile(above, 0.99, names = FALSE)
    } else {
        lowest + 1
    })
}

.featureScale <- function(title, limits, ...) {
    ggplot2::scale_colour_viridis_c(
        title,
        limits = limits, na.value = .UNASSIGNED, ...,
        oob = function(values, range) pmin(values, range[[2L]])
    )
}
