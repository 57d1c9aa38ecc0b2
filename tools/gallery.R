# Draws the pictures of real tissue in the README and docs/gallery.md.
# From the checkout, with BaySC installed: Rscript tools/gallery.R

library(BaySC)
library(ggplot2)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-conditions.R")

fitted <- function(name) withr::with_seed(1L, fitSection(readSection(name)))

# Side by side, in few enough colours to keep the file small.
draw <- function(path, plots, height = 520L) {
    grDevices::png(path, 1400L, height, res = 120L)
    width <- 1 / length(plots)
    for (i in seq_along(plots)) {
        print(
            plots[[i]] + ggtitle(names(plots)[[i]]),
            vp = grid::viewport((i - 0.5) * width, width = width)
        )
    }
    grDevices::dev.off()
    shrink(path)
}

shrink <- function(path) {
    picture <- magick::image_read(path)
    picture <- magick::image_quantize(picture, 256L, "srgb", dither = FALSE)
    magick::image_write(picture, path)
}

besideLabels <- function(name) {
    spe <- fitted(name)
    ari <- compareDomains(spe$label, spe$baysc_domain)[["ari"]]
    plots <- list(plotDomains(spe, "label"), plotDomains(spe))
    names(plots) <- c("Published labels", sprintf("BaySC (ARI %.2f)", ari))
    plots
}

brain <- fitted("xenium_mouse_brain_unlabelled")
draw("man/figures/domains.png", height = 440L, list(
    Domains = plotDomains(brain), Uncertainty = plotUncertainty(brain)
))

sections <- c(
    brain = "dlpfc_151673", tumour = "breast_cancer_visium_pca",
    spleen = "codex_spleen_balbc1_celltypes",
    multiomics = "p22_mouse_brain_rna_atac", liver = "st_mouse_liver_cn73"
)
for (name in names(sections)) {
    path <- paste0("docs/figures/", name, ".png")
    draw(path, besideLabels(sections[[name]]))
}

cohort <- fitCohort("imc_diabetes_cohort")
cohort <- renameDomains(cohort, domainMarkers(cohort, 1L)$feature)
firsts <- cohort[!duplicated(cohort$patient), ]
firsts <- firsts$sample[order(firsts$condition)]
shown <- cohort[cohort$sample %in% firsts, ]
titles <- paste(cohort$condition[match(firsts, cohort$sample)], 1:4)
shown$image <- factor(shown$sample, firsts, titles)
draw("docs/figures/cohort.png", list(
    "The first image of each donor" = plotDomains(shown, sample = "image"),
    "All images of each donor" =
        plotComposition(cohort, "condition", sample = "patient")
))

colon <- fitCohort("codex_colorectal_cohort")
types <- proportions(domainComposition(colon, by = "cell_type"), 2L)
colon <- renameDomains(
    colon, stats::setNames("follicle", names(which.max(types["B", ])))
)
cores <- names(sort(-domainComposition(colon)[, "follicle"]))[1:4]
draw("man/figures/findings.png", height = 440L, list(
    "The cores richest in follicles" = plotDomains(
        colon[colon$sample %in% cores, ],
        colours = c(follicle = "#AA0044"), scaleBar = c("500 pixels" = 500)
    ),
    "Each patient" = plotConditions(
        colon, "condition", "instances", "follicle", "patient"
    ) + labs(x = NULL, y = "Follicles per square pixel"),
    "Across their border" = plotDistance(
        colon, "follicle", c("B", "CD4T_RO"),
        sample = "patient"
    ) + labs(x = "Distance in pixels (negative inside)")
))

page <- file.path(tempdir(), "page.html")
pancreas <- fitted("xenium_human_pancreas")
insulin <- plotMarkers(pancreas, features = "INS")$data
htmlwidgets::saveWidget(exploreDomains(pancreas), page)
system2("node", c(
    "tools/screenshot.mjs", page, "docs/figures/page.png",
    which.max(insulin$mean)
))
shrink("docs/figures/page.png")
