#' Draw the chains of a fit
#'
#' Each chain's log posterior and number of domains by sweep, and how the kept
#' draws, which are points, spread over the number of domains. The default
#' model's chains run from the narrowest smoothing, in purple, to the widest.
#'
#' @inheritParams coMembership
#' @param burnIn Logical scalar, whether to draw the discarded sweeps too.
#'
#' @return A ggplot object.
#'
#' @seealso [chainTrace()] for the values, and [chainAgreement()].
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 300, domains = 3, depth = 50))
#' plotChains(spe)
#' @export
plotChains <- function(fit, burnIn = TRUE, name = "baysc") {
    trace <- chainTrace(fit, name)
    trace <- trace[trace$kept | .checkFlag(burnIn, "burnIn"), ]
    trace$chain <- factor(trace$chain)
    panels <- c(
        "Log posterior by sweep", "Domains by sweep",
        "Kept draws by number of domains"
    )
    panel <- factor(panels, panels)
    lines <- rbind(
        cbind(trace, panel = panel[1L], value = trace$logPosterior),
        cbind(trace, panel = panel[2L], value = trace$k)
    )
    draws <- cbind(trace[trace$kept, ], panel = panel[3L])
    # Room on either side, so that a single value of K still has an axis.
    margins <- data.frame(
        panel = panel[c(2L, 2L, 3L, 3L)],
        x = c(range(trace$sweep), range(draws$k) + c(-1, 1)),
        y = c(range(trace$k) + c(-1, 1), 0, 0)
    )
    trail <- ggplot2::aes(.data$sweep, .data$value, colour = .data$chain)

    chains <- nlevels(trace$chain)
    ggplot2::ggplot(lines) +
        ggplot2::geom_bar(
            ggplot2::aes(.data$k, fill = .data$chain), draws,
            width = 0.8
        ) +
        ggplot2::geom_blank(ggplot2::aes(.data$x, .data$y), margins) +
        ggplot2::geom_line(trail, lines[nrow(trace) > chains, ], alpha = 0.35) +
        ggplot2::geom_point(trail, lines[lines$kept, ], size = 0.7) +
        ggplot2::facet_wrap("panel", ncol = 1L, scales = "free") +
        ggplot2::scale_x_continuous(NULL, breaks = .wholeBreaks) +
        ggplot2::scale_y_continuous(NULL, breaks = .wholeBreaks) +
        ggplot2::scale_colour_viridis_d(
            "Chain",
            end = 0.85, aesthetics = c("colour", "fill"),
            guide = if (chains > 12L) "none" else "legend"
        ) +
        .chartTheme()
}
