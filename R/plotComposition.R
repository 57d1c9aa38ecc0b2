#' @rdname domainComposition
#' @order 2
#' @export
plotComposition <- function(x, condition = NULL, sample = NULL, labels = NULL,
                            name = "baysc", by = NULL) {
    cohort <- .readCohort(x, sample, labels, name)
    if (!is.null(by)) {
        return(.enrichmentMap(cohort, by, condition))
    }
    colours <- .coloursOf(cohort$container, name, levels(cohort$domain))
    shares <- proportions(cohort$counts, 1L)
    bars <- as.data.frame(shares, responseName = "share")
    if (!is.null(condition)) {
        bars$condition <- cohort$describe(condition, "condition")[bars$sample]
    }
    ggplot2::ggplot(bars, ggplot2::aes(.data$sample, .data$share)) +
        ggplot2::geom_col(ggplot2::aes(fill = .data$domain), width = 0.9) +
        (if (!is.null(condition)) {
            ggplot2::facet_grid(
                . ~ condition,
                scales = "free_x", space = "free_x"
            )
        }) +
        .domainScale("fill", colours) +
        ggplot2::scale_x_discrete(labels = function(names) {
            .shortened(names, levels(bars$sample), 16L)
        }) +
        ggplot2::scale_y_continuous(expand = c(0, 0)) +
        ggplot2::labs(x = NULL, y = "Share of cells") +
        .chartTheme() +
        ggplot2::theme(
            panel.grid = ggplot2::element_blank(),
            axis.text.x = ggplot2::element_text(
                angle = 90, hjust = 1, vjust = 0.5,
                size = min(9, max(4, 360 / nrow(shares)))
            )
        )
}

.enrichmentMap <- function(cohort, by, condition) {
    kinds <- .readKinds(cohort$container, by)
    if (!nlevels(kinds) %in% seq_len(.MOST_TYPES)) {
        .abort(
            "'by' has ", .count(nlevels(kinds)), " different labels; give ",
            "from 1 to ", .MOST_TYPES, " to draw."
        )
    }
    groups <- if (is.null(condition)) {
        .asGroups(NULL, length(kinds))
    } else {
        .sortedFactor(cohort$describe(condition, "condition"))[cohort$samples]
    }
    tiles <- as.data.frame(
        table(label = kinds, domain = cohort$domain, condition = groups),
        responseName = "cells"
    )
    within <- function(...) stats::ave(tiles$cells + 0, ..., FUN = sum)
    expected <- within(tiles$label, tiles$condition) *
        within(tiles$domain, tiles$condition) / within(tiles$condition)
    tiles$enrichment <- log2((tiles$cells + 1) / (expected + 1))
    # Labels follow the domains that they lead, which makes a staircase.
    lead <- tapply(tiles$enrichment, tiles[c("label", "domain")], mean)
    order <- order(max.col(lead, "first"), -apply(lead, 1L, max))
    tiles$label <- factor(tiles$label, rev(levels(kinds)[order]))
    tiles <- tiles[which(expected > 0), ]
    ggplot2::ggplot(tiles, ggplot2::aes(.data$domain, .data$label)) +
        ggplot2::geom_tile(ggplot2::aes(fill = .data$enrichment)) +
        (if (!is.null(condition)) ggplot2::facet_wrap("condition")) +
        ggplot2::scale_fill_gradient2(
            "Enrichment\n(log2)",
            low = "#92C5DE", high = "#B2182B", limits = c(-3, 3),
            oob = function(values, range) pmin(pmax(values, -3), 3)
        ) +
        ggplot2::coord_cartesian(expand = FALSE) +
        ggplot2::labs(x = "Domain", y = .columnName(by)) +
        .chartTheme() +
        .slantedNames(levels(tiles$domain))
}
