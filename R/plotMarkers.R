#' Draw the markers of each domain
#'
#' A dot plot of each domain's best markers, or of your own `features`, across
#' all domains. A dot's area is the share of cells in which the feature is
#' detected, and its colour is the domain's mean log value, standardised over
#' the domains.
#'
#' @inheritParams plotDomains
#' @param top Integer scalar, the number of markers for each domain and
#'   modality.
#' @param features `NULL`, or a character vector of the genes, numeric columns
#'   or cell types to draw instead, as in [plotFeatures()].
#' @param ... Further arguments to [domainMarkers()].
#'
#' @return A ggplot object.
#'
#' @examples
#' spe <- simulateTissue(cells = 300, domains = 3, features = 60, depth = 100)
#' spe <- baysc(spe)
#' plotMarkers(spe)
#' plotMarkers(spe, features = c("gene5", "gene1", "baysc_uncertainty"))
#' @export
plotMarkers <- function(x, top = 3L, ..., features = NULL) {
    dots <- if (is.null(features)) {
        .markerDots(domainMarkers(x, Inf, ...), .checkCount(top, "top"))
    } else {
        .featureDots(.markerCells(x, ...), features)
    }
    names <- dots[[if (is.null(dots$symbol)) "feature" else "symbol"]]
    dots$scaled <- stats::ave(dots$mean, dots$key, FUN = function(mean) {
        (mean - base::mean(mean)) / max(stats::sd(mean), 1e-12, na.rm = TRUE)
    })

    ggplot2::ggplot(dots, ggplot2::aes(.data$key, .data$domain)) +
        ggplot2::geom_point(
            ggplot2::aes(size = .data$detected, fill = .data$scaled),
            shape = 21L, colour = "grey40", stroke = 0.2
        ) +
        (if (is.null(features)) {
            ggplot2::facet_grid(~modality, scales = "free_x", space = "free_x")
        }) +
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

# A row for each domain and each of the 'top' markers, which has a 'key'.
.markerDots <- function(markers, top) {
    # Modalities may share feature names, and one modality may repeat a name.
    key <- paste(as.integer(markers$modality), markers$feature)
    once <- !duplicated(paste(as.integer(markers$domain), key))
    shown <- unique(key[markers$rank <= top])
    cbind(markers, key = factor(key, shown))[once & key %in% shown, ]
}

# The same for the user's 'features' in the .markerCells(). As for markers, the
# means are those of an average sample.
.featureDots <- function(cells, features) {
    container <- cells$container
    readable <- .hasFeatures(container) || !is.null(container$files)
    values <- .readFeatures(
        container, features, cells$name, if (readable) cells$modalities(),
        cells$sample, cells$rows
    )
    dots <- Map(function(values, key) {
        at <- which(!is.na(values) & !is.na(cells$domain))
        domain <- droplevels(cells$domain[at])
        sample <- .usedGroups(cells$sample, at, "sample")
        held <- .crossCounts(domain, sample) + 0
        means <- rowsum(
            cbind(values[at], values[at] > 0),
            as.integer(domain) + nlevels(domain) * as.integer(sample)
        ) / held[held > 0]
        means[, 2L] <- .paddedLogit(means[, 2L])
        means <- .domainAveraging(held) %*% means
        data.frame(
            domain = factor(levels(domain), levels(cells$domain)), key = key,
            feature = as.character(key), mean = means[, 1L],
            detected = .paddedShare(means[, 2L])
        )
    }, values, factor(names(values), names(values)))
    do.call(rbind, unname(dots))
}
