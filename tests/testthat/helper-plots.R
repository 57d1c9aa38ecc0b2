# The data of a layer, counted from the top one, as it is drawn.
drawnLayer <- function(plot, fromTop = 0L) {
    ggplot2::layer_data(plot, length(plot$layers) - fromTop)
}

# Draws the whole picture, which must raise no condition.
expectDraws <- function(plot) {
    withr::local_pdf(NULL)
    testthat::expect_silent(print(plot))
}

# The true domains, stored as if they had been fitted.
withTruthAsResult <- function(spe, uncertainty = 0) {
    spe$baysc_domain <- spe$domain
    spe$baysc_uncertainty <- rep_len(uncertainty, ncol(spe))
    spe
}
