#' Draw a tuning grid
#'
#' One tile for each pair of `lambda` and `radius`, labelled with its number of
#' domains and coloured by how far its mDIC lies above the lowest, which is
#' outlined. Each set of modality weights has its own panel and its own lowest
#' value, because mDIC does not compare across weights.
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
    tiles <- data.frame(
        lambda = .gridAxis(grid$lambda), radius = .gridAxis(grid$radius),
        k = grid$k, weights = .describeWeights(grid)
    )
    tiles$excess <- grid$mDIC - stats::ave(grid$mDIC, tiles$weights, FUN = min)

    ggplot2::ggplot(tiles, ggplot2::aes(.data$lambda, .data$radius)) +
        ggplot2::geom_tile(
            ggplot2::aes(fill = .data$excess),
            width = 0.94, height = 0.94
        ) +
        ggplot2::geom_tile(
            data = tiles[which(tiles$excess == 0), ], fill = NA,
            colour = "black", linewidth = 0.8, width = 0.94, height = 0.94
        ) +
        ggplot2::geom_text(ggplot2::aes(label = paste("K =", .data$k))) +
        (if (nlevels(tiles$weights) > 1L) ggplot2::facet_wrap("weights")) +
        ggplot2::scale_fill_gradient(
            "mDIC above\nthe lowest",
            low = "#56B4E9", high = "grey95"
        ) +
        .chartTheme() +
        ggplot2::theme(panel.grid = ggplot2::element_blank())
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
