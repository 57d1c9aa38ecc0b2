# What the shortcuts for large inputs cost in accuracy.
# From the checkout, with BaySC installed: Rscript bench/shortcuts.R

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

everyCell <- .Machine$integer.max

domainsOf <- function(x, seed, landmarks = 2000L, sketch = everyCell, ...) {
    set.seed(seed)
    control <- list(landmarks = landmarks, sketch = sketch)
    fitSection(x, control = control, ...)$baysc_domain
}

meanAri <- function(truth, domains) {
    mean(vapply(domains, function(x) compareDomains(truth, x)[["ari"]], 1))
}

# Axes fitted to half of the cells, as happens above 50 million non-zero counts.
withSampledAxes <- function(section) {
    input <- BaySC:::.readInput(section, verbose = FALSE)
    modality <- input$modalities[[1L]]
    counts <- BaySC:::.scanCounts(
        BaySC:::.openCounts(modality, input$used), input$batch, 2L,
        most = Matrix::nnzero(modality$data) / 2
    )
    SingleCellExperiment::reducedDim(section, "sampled") <- BaySC:::.embed(
        modality, input$used,
        threads = 2L, counts = counts
    )$scores
    section
}

sections <- c(
    "dlpfc_151673", "dlpfc_151674", "dlpfc_151510", "merfish_hypothalamus_04",
    "merfish_hypothalamus_09", "osmfish_cortex"
)
results <- do.call(rbind, lapply(sections, function(name) {
    section <- withSampledAxes(readSection(name))
    score <- function(...) {
        meanAri(section$label, lapply(1:3, domainsOf, x = section, ...))
    }
    data.frame(
        section = name, default = score(),
        "every cell a landmark" = score(everyCell),
        "axes from half the cells" = score(dimred = "sampled"),
        "a sketch of half" = score(sketch = ncol(section) %/% 2L),
        check.names = FALSE
    )
}))
results <- rbind(results, c(list(section = "mean"), colMeans(results[-1L])))
keepTable("Shortcuts", results)

xenium <- readSection("xenium_human_pancreas")
whole <- domainsOf(xenium, 1L)
cat(
    "Xenium, ARI with the default of a sketch of a fifth:",
    round(meanAri(whole, list(domainsOf(xenium, 1L, 2000L, 28000L))), 2L),
    "\n\n"
)

set.seed(1L)
large <- simulateTissue(200000L, depth = 400, pattern = function(x, y) {
    near <- rank((x - 0.5)^2 + (y - 0.4)^2, ties.method = "first")
    ifelse(near <= 0.002 * length(x), 0, 1 + findInterval(x, 1:5 / 6))
})
searches <- c("20,000 landmarks" = 20000L, "2,000 landmarks" = 2000L)
printTable(do.call(rbind, lapply(names(searches), function(search) {
    found <- domainsOf(large, 1L, searches[[search]])
    rare <- large$domain == "0"
    match <- found == names(which.max(table(found[rare])))
    data.frame(
        "7 domains, 200,000 cells" = search, K = nlevels(found),
        ARI = meanAri(large$domain, list(found)),
        "Jaccard of the 0.2% domain" = sum(rare & match) / sum(rare | match),
        check.names = FALSE
    )
})), digits = 3L)
