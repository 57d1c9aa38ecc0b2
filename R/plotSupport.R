#' Draw each modality's support for each domain
#'
#' Stacked bars of [modalitySupport()].
#'
#' @inheritParams coMembership
#'
#' @return A ggplot object.
#'
#' @examples
#' spe <- simulateTissue(
#'     cells = 300, domains = 3, modalities = c("RNA", "ADT"),
#'     profiles = list(RNA = c(1, 1, 2), ADT = c(1, 2, 2))
#' )
#' plotSupport(baysc(spe))
#' @export
plotSupport <- function(fit, name = "baysc") {
    support <- modalitySupport(fit, name)
    bars <- data.frame(
        domain = factor(row(support), labels = rownames(support)),
        modality = factor(col(support), labels = colnames(support)),
        support = as.vector(support)
    )
    ggplot2::ggplot(bars, ggplot2::aes(.data$support, .data$domain)) +
        ggplot2::geom_col(
            ggplot2::aes(fill = .data$modality),
            position = ggplot2::position_stack(reverse = TRUE), width = 0.8
        ) +
        ggplot2::scale_y_discrete(limits = rev) +
        ggplot2::scale_fill_viridis_d(begin = 0.15, end = 0.85) +
        ggplot2::labs(x = "Share of support", y = "Domain", fill = "Modality") +
        .chartTheme()
}
