# The least that both models must reach on real data. It fails if one is missed.
# From the checkout, with BaySC installed: Rscript bench/floors.R

library(BaySC)
for (helper in Sys.glob("tests/testthat/helper-*.R")) {
    source(helper)
}
source("bench/tables.R")

ari <- function(first, second) compareDomains(first, second)[["ari"]]
fitted <- function(x, ...) withr::with_seed(1L, fitSection(x, ...))
meanAri <- function(names, ...) {
    mean(vapply(names, function(name) sectionAri(readSection(name), ...), 1))
}

# The balanced accuracy with which the domains tell two sets of labels apart.
told <- function(x, first, second) {
    shares <- sapply(list(first, second), function(labels) {
        proportions(table(x$baysc_domain[x$label %in% labels]))
    })
    sum(apply(shares, 1L, max)) / 2
}

gainFromMarks <- function(name) {
    x <- readSection(name)
    known <- withr::with_seed(1L, markSection(x))
    score <- function(...) {
        unmarkedAri(x$label, fitted(x, ...)$baysc_domain, known)
    }
    score(known = known) - score()
}

agreementOfFiles <- function(whole, files, ...) {
    suppressWarnings(ari(
        fitFiles(saveParts(samplesOf(whole, files)), ...)$baysc_domain,
        fitDefault(whole, ...)$baysc_domain
    ))
}

floors <- new.env()
atLeast <- function(least, measure, value) {
    floors$rows <- rbind(floors$rows, data.frame(measure, value, least))
}

atLeast(0.43, "ARI, all labelled sets", meanAri(unlist(LABELLED_GROUPS)))
atLeast(0.25, "ARI, spleen", meanAri("spots_mouse_spleen_adt"))
atLeast(0.27, "ARI, paper's model", meanAri(PAPER_SECTIONS, model = "paper"))
atLeast(0.28, "ARI, thinned", mean(sapply(withr::with_seed(1L, {
    Map(thinnedTo, lapply(names(THINNED_DEPTHS), readSection), THINNED_DEPTHS)
}), sectionAri)))

node <- fitted(readSection("visium_human_lymph_node_gc"))
atLeast(0.7, "F1, germinal centres", structureScore(
    node$label == "germinal centre", node$baysc_domain
))

brain <- fitted(readSection("visium_mouse_brain_coronal"))
atLeast(0.8, "upper from deep cortex", told(
    brain, c("L2/3", "L4"), c("L5", "L6a", "L6b")
))
atLeast(0.8, "hippocampal layers", told(brain, "sp", c("so", "sr", "slm")))
xenium <- fitted(readSection("xenium_mouse_brain_unlabelled"))
atLeast(0.75, "purity, Xenium brain labelled by Visium", purityOf(
    predictWith(brain, xenium)$baysc_domain, xenium$baysc_domain
))

cells <- readCohort("mibi_tnbc_cohort")
atLeast(0.6, "cohesion, typed cells", min(cohesionOf(
    cells, quietDomains(cells, cellTypes = "cell_type", sample = "sample")
)))

atLeast(0.05, "gain from marks", mean(sapply(
    c("dlpfc_151674", "merfish_hypothalamus_04", "her2_a1"), gainFromMarks
)))

halved <- c("dlpfc_151673", "osmfish_cortex", "baristaseq_slice1")
splits <- Map(halvedErrors, lapply(halved, readSection), rep(1:2, each = 3L))
atLeast(0.85, "AUROC, cells that move", mean(sapply(splits, function(x) {
    aurocOf(x$uncertainty, x$wrong)
})))

pair <- readPair(SECTION_PAIRS$baristaseq)
novel <- Map(withheldNovelty, pair, rev(pair))
atLeast(0.95, "replicate not novel", 1 - mean(sapply(novel, `[[`, "none")))
atLeast(0.5, "withheld layers novel", mean(
    unlist(lapply(novel, `[`, -1L)) > 0.5
))

cortex <- readSection("osmfish_cortex")
pieces <- cutIntoSamples(cortex, 4L, apart = TRUE)
atLeast(-0.1, "ARI in 16 pieces, less whole", {
    sectionAri(pieces, sample = "piece") - sectionAri(cortex)
})

for (name in names(SECTION_PAIRS)) {
    pair <- readPair(SECTION_PAIRS[[name]])
    whole <- do.call(SummarizedExperiment::cbind, pair)
    atLeast(
        0.9, paste("files against memory,", name),
        agreementOfFiles(whole, whole$sample_id)
    )
}
for (name in DATA_SETS$cohorts) {
    cells <- readCohort(name)
    cells <- cells[order(match(cells$sample, cells$sample)), ]
    atLeast(0.9, paste("files against memory,", name), agreementOfFiles(
        cells, cells$sample,
        cellTypes = "cell_type", sample = "sample"
    ))
}

printTable(floors$rows, digits = 3L)
missed <- floors$rows$measure[floors$rows$value < floors$rows$least]
if (length(missed)) {
    stop("Below the floor: ", paste(missed, collapse = "; "))
}
