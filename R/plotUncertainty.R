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
    # A floor on the range keeps negligible doubt from looking alarming.
    limits <- range(uncertainty, if (log) -2:-1 else c(0, 0.1), na.rm = TRUE)
    values <- list(uncertainty = uncertainty)
    .tissueMap(x, name, values, coords, sample, image, size) +
        ggplot2::scale_colour_viridis_c(
            if (log) "Uncertainty\n(log10)" else "Uncertainty",
            limits = limits, na.value = .UNASSIGNED
        )
}
