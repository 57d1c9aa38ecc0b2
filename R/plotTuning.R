#' Draw a tuning grid
#'
#' The `criterion`, or else mDIC, against `lambda`, with a line for each
#' `radius`. Each point shows its number of domains, and the lowest is ringed.
#' Each set of modality weights has its own panel and its own lowest point,
#' because neither compares across weights.
#'
#' @param grid A data frame from [bayscTune()].
#'
#' @return A ggplot object.
#'
#' @examples
#' spe <- simulateTissue(cells = 200, domains = 3)
#' plotTuning(bayscTune(spe, lambda = c(0, 5, 20), chains = 2))
#' @export
plotTuning <- function(grid) {
    columns <- c("lambda", "radius", "k", "mDIC")
    if (!is.data.frame(grid) || !all(columns %in% names(grid)) || !nrow(grid)) {
        .abort("'grid' must be a data frame with rows from bayscTune().")
    }
    points <- data.frame(
        lambda = .gridAxis(grid$lambda), radius = .gridAxis(grid$radius),
        k = grid$k, weights = .describeWeights(grid)
    )
    score <- if (is.null(grid$criterion)) "mDIC" else "criterion"
    lowest <- stats::ave(grid[[score]], points$weights, FUN = min)
    # A point at which the domains collapsed is drawn at the top.
    points$excess <- ifelse(is.finite(lowest), grid[[score]] - lowest, Inf)
    joined <- stats::ave(grid$k, points$radius, points$weights, FUN = length)

    ggplot2::ggplot(points, ggplot2::aes(.data$lambda, .data$excess)) +
        ggplot2::geom_line(
            ggplot2::aes(colour = .data$radius, group = .data$radius),
            points[joined > 1L, ]
        ) +
        ggplot2::geom_point(ggplot2::aes(colour = .data$radius), size = 6.5) +
        ggplot2::geom_point(
            data = points[which(points$excess == 0), ], shape = 1L, size = 9
        ) +
        ggplot2::geom_text(
            ggplot2::aes(label = .data$k),
            colour = "white", size = 3
        ) +
        (if (nlevels(points$weights) > 1L) ggplot2::facet_wrap("weights")) +
        ggplot2::scale_x_discrete(drop = FALSE) +
        ggplot2::scale_colour_viridis_d(begin = 0.1, end = 0.65, drop = FALSE) +
        ggplot2::labs(
            y = paste(score, "above the lowest"),
            caption = "Points show the number of domains."
        ) +
        .chartTheme()
}

# The values as short, distinct labels. NA is the graph that needs no radius.
.gridAxis <- function(values) {
    steps <- sort(unique(values), na.last = TRUE)
    labels <- ifelse(is.na(steps), "default", signif(steps, 3L))
    if (anyDuplicated(labels)) {
        labels <- ifelse(is.na(steps), "default", steps)
    }
    factor(match(values, steps), labels = labels)
}

.describeWeights <- function(grid) {
    text <- character(nrow(grid))
    for (column in grep("^weight_", names(grid), value = TRUE)) {
        text <- paste(
            text, sub("^weight_", "", column), .gridAxis(grid[[column]])
        )
    }
    .asGroups(trimws(text))
}
