# Genes with these 'names', and below them a 'panel' that every cell has.
withPanel <- function(panel, names = sprintf("ENSG%011d", 1:400), level = 50) {
    set.seed(1)
    rates <- rep(c(0.3, level), c(length(names), length(panel)))
    counts <- matrix(stats::rpois(36 * length(rates), rates), ncol = 36)
    toySpe(`rownames<-`(counts, c(names, panel)))
}
markers <- paste0("CD", 1:12)

test_that("antibodies below the genes become a modality, without controls", {
    isotypes <- c("mouse_IgG2a", "rat_IgG2a", "IgG1_control_TotalSeqB")
    for (x in list(
        withPanel(c(markers, isotypes)), withPanel(markers),
        withPanel(c(markers, isotypes), paste0("Gene", 1:400))
    )) {
        modalities <- quietInput(x)$modalities
        expect_identical(modalities$ADT$features, markers)
        expect_length(modalities$RNA$features, 400L)
    }
    expect_message(.readInput(x), "look like antibodies")
})

test_that("transgenes and human IgG are not taken for a panel or a control", {
    added <- c("EGFP", "tdTomato", "Cre", "WPRE", "mCherry", "LacZ")
    expect_named(quietInput(withPanel(added, level = 0.2))$modalities, "RNA")
    kept <- c("IgG", "IGHG1", "Anti-IgG", "IgG_Fc")
    expect_identical(.withoutControls(1:4, kept), 1:4)
})

test_that("antibodies among the genes go by their names, or are refused", {
    named <- c("CD3_TotalSeqB", "CD4_TotalSeqB")
    x <- withPanel("Gene401", c(named, paste0("Gene", 3:400)))
    expect_identical(quietInput(x)$modalities$ADT$features, named)
    x <- x[-1L, ]
    expectRefusal(quietInput(x), "seems to hold antibodies")
    expect_named(quietInput(x, assay = c(RNA = "counts"))$modalities, "RNA")
})
