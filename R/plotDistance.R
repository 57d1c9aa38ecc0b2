#' @rdname domainDistance
#' @order 2
#' @inheritParams plotFeatures
#' @param condition `NULL`, or like `sample`: a property of whole samples. Each
#'   condition gets a line.
#' @param limits Numeric vector of the least and the greatest distance to draw.
#'   By default, nearly all of the inside, and up to five times that outside.
#' @param bins Integer scalar, about how many bins that range is cut into.
#' @export
plotDistance <- function(x, domain, features, condition = NULL, limits = NULL,
                         bins = 20L, labels = NULL, name = "baysc",
                         assay = NULL, coords = NULL, sample = NULL,
                         minCells = 10L, BPPARAM = NULL) {
    x <- .container(x)
    bins <- .checkCount(bins, "bins", 2L, 1000L)
    cohort <- .readCohort(x, sample, labels, name)
    values <- .readFeatures(
        x, features, name, .featureModalities(x, name, assay), cohort$samples
    )
    groups <- if (!is.null(condition)) {
        .sortedFactor(cohort$describe(condition, "condition"))
    }
    distance <- domainDistance(
        x, domain, labels, name, coords, sample, minCells, BPPARAM
    )
    rows <- .profilesAlong(
        values, .distanceBins(distance, limits, bins), cohort$samples, groups
    )
    grouped <- if (!is.null(condition)) quote(.data$condition)
    ggplot2::ggplot(rows, ggplot2::aes(.data$distance, .data$mean)) +
        ggplot2::geom_vline(xintercept = 0, linetype = 2L, colour = "grey50") +
        ggplot2::geom_ribbon(
            ggplot2::aes(
                ymin = .data$lower, ymax = .data$upper, fill = !!grouped
            ),
            function(rows) rows[!is.na(rows$sd), ],
            alpha = 0.2
        ) +
        ggplot2::geom_line(ggplot2::aes(colour = !!grouped)) +
        ggplot2::facet_wrap("feature", scales = "free_y") +
        .conditionScale(condition, c("colour", "fill"), nlevels(groups)) +
        ggplot2::labs(
            x = paste0(
                "Distance to the border of ", toString(domain),
                " (negative inside)"
            ),
            y = if (all(vapply(values, .isShare, NA))) "Share of cells" else
                "Mean"
        ) +
        .chartTheme()
}

.isShare <- function(values) {
    all(values %in% c(0, 1, NA))
}

# The middle of each cell's bin, or NA. The border lies between two bins.
.distanceBins <- function(distance, limits, bins) {
    known <- distance[is.finite(distance)]
    if (!length(known)) {
        .abort(
            "No sample has an instance of 'domain' beside other tissue; ",
            "choose another, or lower 'minCells'."
        )
    }
    if (is.null(limits)) {
        # A small domain has few cells inside, and those matter most.
        limits <- c(
            stats::quantile(c(known[known < 0], 0), 0.025),
            stats::quantile(c(known[known > 0], 0), 0.95)
        )
        limits[[2L]] <- min(limits[[2L]], -5 * limits[[1L]])
    } else if (!is.numeric(limits) || length(limits) != 2L ||
        !all(is.finite(limits)) || diff(limits) <= 0) {
        .abort("'limits' must be two distances, the lower first.")
    }
    step <- unname(diff(limits)) / bins
    distance[distance < limits[[1L]] | distance > limits[[2L]]] <- NA
    (floor(distance / step) + 0.5) * step
}

# A row for each feature, condition and bin: the 'mean' and 'sd' of the samples'
# means, and the band from 'lower' to 'upper', which stays among their values.
.profilesAlong <- function(values, bin, samples, groups) {
    cells <- which(!is.na(bin) & !is.na(samples))
    key <- .crossed(samples[cells], .asGroups(bin[cells]))
    first <- cells[match(seq_len(nlevels(key)), as.integer(key))]
    if (is.null(groups)) {
        groups <- .asGroups(NULL, nlevels(samples))
    }
    group <- groups[samples[first]]
    measured <- tabulate(group[!duplicated(samples[first])], nlevels(groups))
    rows <- Map(function(values, feature) {
        values <- values[cells]
        counts <- rowsum(as.integer(!is.na(values)), as.integer(key))
        means <- rowsum(values, as.integer(key), na.rm = TRUE) / counts
        held <- which(counts >= 5L)
        parts <- split(held, .crossed(group[held], .asGroups(bin[first][held])))
        at <- vapply(parts, `[[`, 1L, 1L)
        over <- function(summary) {
            vapply(parts, function(part) summary(means[part]), 1)
        }
        rows <- data.frame(
            feature = rep(feature, length(at)), condition = group[at],
            distance = bin[first][at], samples = lengths(parts),
            mean = over(mean), sd = over(stats::sd), row.names = NULL
        )
        rows$lower <- pmax(rows$mean - rows$sd, over(min))
        rows$upper <- pmin(rows$mean + rows$sd, over(max))
        rows[3L * rows$samples >= measured[rows$condition], ]
    }, values, factor(names(values), names(values)))
    rows <- do.call(rbind, unname(rows))
    if (!nrow(rows)) {
        .abort("No bin has five cells of a sample; give fewer 'bins'.")
    }
    rows[order(rows$feature, rows$condition, rows$distance), ]
}
