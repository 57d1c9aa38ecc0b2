#' Draw the markers of each domain
#'
#' A dot plot of each domain's best markers across all domains. A dot's area is
#' the share of cells in which the feature is detected, and its colour is the
#' domain's mean log value, standardised over the domains.
#'
#' @inheritParams plotDomains
#' @param top Integer scalar, the number of markers for each domain and
#'   modality.
#' @param ... Further arguments to [domainMarkers()].
#'
#' @return A ggplot object.
#'
#' @examples
#' spe <- simulateTissue(cells = 300, domains = 3, features = 60, depth = 100)
#' plotMarkers(baysc(spe))
#' @export
plotMarkers <- function(x, top = 3L, ...) {
    top <- .checkCount(top, "top")
    markers <- domainMarkers(x, top = Inf, ...)
    # Modalities may share feature names, and one modality may repeat a name.
    key <- paste(as.integer(markers$modality), markers$feature)
    once <- !duplicated(paste(as.integer(markers$domain), key))
    shown <- unique(key[markers$rank <= top])
    dots <- cbind(markers, key = factor(key, shown))[once & key %in% shown, ]
    names <- dots[[if (is.null(dots$symbol)) "feature" else "symbol"]]
    dots$scaled <- stats::ave(dots$mean, dots$key, FUN = function(mean) {
        (mean - base::mean(mean)) / max(stats::sd(mean), 1e-12, na.rm = TRUE)
    })

    ggplot2::ggplot(dots, ggplot2::aes(.data$key, .data$domain)) +
        ggplot2::geom_point(
            ggplot2::aes(size = .data$detected, fill = .data$scaled),
            shape = 21L, colour = "grey40", stroke = 0.2
        ) +
        ggplot2::facet_grid(. ~ modality, scales = "free_x", space = "free_x") +
        ggplot2::scale_x_discrete(labels = stats::setNames(names, dots$key)) +
        ggplot2::scale_y_discrete(limits = rev) +
        ggplot2::scale_size_area("Detected", limits = c(0, 1), max_size = 5) +
        ggplot2::scale_fill_gradient2(
            "Scaled\nmean",
            low = "#2166AC", high = "#B2182B"
        ) +
        ggplot2::labs(x = NULL, y = "Domain") +
        .chartTheme() +
        ggplot2::theme(axis.text.x = ggplot2::element_text(
            angle = 90, hjust = 1, vjust = 0.5
        ))
}
