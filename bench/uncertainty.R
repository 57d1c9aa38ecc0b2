# Whether the uncertainty is a probability, and whether domains with support
# recur. Draws docs/figures/reliability.png.
# From the checkout, with BaySC installed: Rscript bench/uncertainty.R
#
# Simulations are told K, and a cell is wrong if the truth puts it elsewhere.
# Real counts are split in two with each of three seeds, and both halves are
# fitted: a cell is wrong if the second fit puts it elsewhere.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-uncertainty.R")
source("bench/tables.R")

summarise <- function(errors) {
    c(
        uncertainty = mean(errors$uncertainty), wrong = mean(errors$wrong),
        AUROC = aurocOf(errors$uncertainty, errors$wrong)
    )
}

cases <- expand.grid(
    layout = c("hexagonal", "square", "scattered"),
    depth = c(25L, 100L, 300L, 1000L),
    pattern = c("layers", "organ", "patches"), seed = 101:104,
    stringsAsFactors = FALSE
)
simulated <- do.call(Map, c(list(simulatedErrors), cases))
pooled <- function(by) lapply(split(simulated, by), do.call, what = rbind)
groups <- c(pooled(cases$layout), pooled(paste(cases$depth, "counts")))
groups$all <- do.call(rbind, simulated)
printTable(data.frame(
    simulations = names(groups), t(sapply(groups, summarise)),
    gap = sapply(groups, calibrationGap)
), digits = 3L)

sections <- lapply(stats::setNames(nm = unlist(LABELLED_GROUPS)), readSection)
halved <- lapply(Filter(hasWholeCounts, sections), function(section) {
    lapply(11:13, halvedErrors, section = section)
})
real <- do.call(rbind, Map(function(name, splits) {
    data.frame(section = name, seed = 11:13, t(sapply(splits, summarise)))
}, names(halved), halved))
keepTable("Counts split in halves", real, digits = 3L)
isNear <- function(x) abs(log2(x$wrong / x$uncertainty)) <= 1
means <- stats::aggregate(cbind(uncertainty, wrong) ~ section, real, mean)
printTable(data.frame(
    "data sets" = nrow(means), t(colMeans(real[-(1:2)], na.rm = TRUE)),
    "splits within a factor of 2" = mean(isNear(real), na.rm = TRUE),
    "data sets, by their means" = mean(isNear(means), na.rm = TRUE),
    check.names = FALSE
), digits = 3L)

domains <- do.call(rbind, lapply(unlist(halved, FALSE), attr, "domains"))
cat("AUROC of the support:", aurocOf(domains$support, domains$recurs), "\n\n")
bin <- cut(domains$support, c(0, 0.5, 0.8, 1), include.lowest = TRUE)
printTable(data.frame(
    support = levels(bin), domains = as.vector(table(bin)),
    recur = as.vector(tapply(domains$recurs, bin, mean))
))

# Each real data set counts alike, whatever its size.
set.seed(1L)
curves <- c(pooled(cases$layout), list("real halves" = do.call(
    rbind, lapply(unlist(halved, FALSE), function(errors) {
        errors[sample.int(nrow(errors), 1000L, replace = TRUE), ]
    })
)))
curves <- Map(cbind, data = names(curves), lapply(curves, reliabilityOf))
plot <- ggplot2::ggplot(do.call(rbind, curves)) +
    ggplot2::aes(.data$uncertainty, .data$wrong, colour = .data$data) +
    ggplot2::geom_abline(colour = "grey60") +
    ggplot2::geom_line() +
    ggplot2::geom_point() +
    ggplot2::scale_colour_manual(NULL, values = BaySC:::.palette(4L)) +
    ggplot2::coord_fixed(xlim = c(0, 0.8), ylim = c(0, 0.8)) +
    ggplot2::labs(x = "Mean uncertainty", y = "Share in the wrong domain") +
    ggplot2::theme_bw()
ggplot2::ggsave(
    "docs/figures/reliability.png", plot,
    width = 5, height = 3.6, dpi = 110
)
