# Draws the README's picture. From the checkout: Rscript tools/picture.R

library(BaySC)

set.seed(1L)
spe <- baysc(simulateTissue(6000L, 8L, signal = 0.4))
plots <- list(plotDomains(spe), plotUncertainty(spe))

grDevices::png("man/figures/domains.png", 1300L, 520L, res = 130L)
for (i in seq_along(plots)) {
    print(plots[[i]], vp = grid::viewport(x = i / 2 - 0.25, width = 0.5))
}
invisible(grDevices::dev.off())
