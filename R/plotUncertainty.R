#' @rdname plotDomains
#' @order 2
#' @export
plotUncertainty <- function(x, log = FALSE, name = "baysc", coords = NULL,
                            sample = NULL, image = TRUE, size = 1) {
    x <- .container(x)
    uncertainty <- .readResult(x, name)$uncertainty
    if (.checkFlag(log, "log")) {
        uncertainty <- log10(pmax(uncertainty, 1e-4))
    }
    limits <- .uncertaintyLimits(uncertainty, log)
    values <- list(uncertainty = uncertainty)
    .tissueMap(x, name, values, coords, sample, image, size) +
        ggplot2::scale_colour_viridis_c(
            if (log) "Uncertainty\n(log10)" else "Uncertainty",
            limits = limits, na.value = .UNASSIGNED
        )
}

# A floor on the range keeps negligible uncertainty from looking alarming.
.uncertaintyLimits <- function(uncertainty, log) {
    range(uncertainty, if (log) -2:-1 else c(0, 0.1), na.rm = TRUE)
}

# So many evenly spaced 'shades' of that scale.
.uncertaintyRamp <- function(shades) {
    ggplot2::scale_colour_viridis_c()$palette(seq(0, 1, length.out = shades))
}
