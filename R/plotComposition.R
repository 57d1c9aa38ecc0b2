#' @rdname domainComposition
#' @order 2
#' @export
plotComposition <- function(x, condition = NULL, sample = NULL, labels = NULL,
                            name = "baysc") {
    cohort <- .readCohort(x, sample, labels, name)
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
        .domainScale("fill", levels(bars$domain)) +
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
