# Saves the pages that page.test.mjs opens, and the truth about their cells.
# From the checkout: Rscript tests/browser/make-pages.R FOLDER

library(BaySC)
source("tests/testthat/helper-page.R")
setwd(commandArgs(TRUE)[[1L]])

keep <- function(spe, name, ...) {
    map <- exploreDomains(spe, title = name, ...)
    htmlwidgets::saveWidget(map, paste0(name, ".html"))
    markers <- domainMarkers(spe, 1L)$feature
    counts <- SingleCellExperiment::counts(spe)
    ratios <- vapply(seq_along(markers), function(domain) {
        own <- as.integer(spe$baysc_domain) == domain
        shares <- counts[markers[[domain]], ] / Matrix::colSums(counts)
        mean(shares[own]) / mean(shares[!own])
    }, 1)
    saveRDS(spe, paste0(name, ".rds"))
    drawn <- function(plot) ggplot2::layer_data(plot)$colour
    jsonlite::write_json(digits = NA, path = paste0(name, ".json"), data.frame(
        cell = colnames(spe), sample = spe$sample_id,
        SpatialExperiment::spatialCoords(spe), domain = spe$baysc_domain,
        part = cutDomains(spe, 8L), uncertainty = spe$baysc_uncertainty,
        colour = drawn(plotDomains(spe, image = FALSE)),
        marker = markers[spe$baysc_domain], ratio = ratios[spe$baysc_domain],
        row.names = NULL
    ))
}

set.seed(1L)
pair <- simulateTissue(900L, 3L, "layers", "square", samples = 2L)
colnames(pair) <- rep(paste0("spot", 1:900), 2L)
pair <- baysc(withPicture(pair), verbose = FALSE)
keep(pair, "pair", k = 8L)
first <- ifelse(pair$baysc_domain == pair$baysc_domain[[1L]], "first", NA)
keep(pair, "known", known = first, maxCells = 500L)
speck <- 900L + outer(62:64, c(-30L, 0L, 30L), "+")
keep(pair, "speck", labels = replace(rep("rest", 1800L), speck, "speck"))

markup <- "</script><!--<script><img src=x onerror=alert(1)>"
pair$sample_id <- rep(c(paste0("=", markup), "NA"), each = 900L)
colnames(pair) <- paste0("-", colnames(pair), ",\"\u00e9\"")
rownames(pair) <- paste0(markup, rownames(pair))
pair <- baysc(pair, verbose = FALSE)
keep(renameDomains(pair, paste0(markup, 1:3)), "markup", k = 8L)

writeLines("[]", "report.json")
writeLines(con = "report.Rmd", c(
    "---", "title: Report", "---", "```{r}",
    "exploreDomains(pair, maxCells = 500)", "exploreDomains(pair, top = 0)",
    "```"
))
rmarkdown::render(
    "report.Rmd", quiet = TRUE, output_options = list(mathjax = NULL)
)
