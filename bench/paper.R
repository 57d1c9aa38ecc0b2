# Runs the paper's model at its authors' settings for each section, beside the
# scores of their published predictions. From the checkout:
# Rscript bench/paper.R

library(BaySC)
source("tests/testthat/helper-sections.R")

settings <- read.csv(sharedPath("reference", "paper_settings.csv"))
published <- read.csv(sharedPath("reference", "paper_scores.csv"))

scoreSeed <- function(seed, spe, setting, proposals) {
    columns <- strsplit(setting$radius_columns, " ")[[1L]]
    coords <- as.matrix(SummarizedExperiment::colData(spe)[, columns])
    set.seed(seed)
    spe <- suppressWarnings(classes = "bayscWarning", baysc(
        spe,
        model = "paper", coords = coords, lambda = setting$lambda,
        radius = setting$radius, chains = 1L, verbose = FALSE,
        control = list(
            k0 = setting$k0, gamma = setting$gamma, sweeps = setting$sweeps,
            initialK = setting$initial_k, dims = setting$pcs,
            proposals = proposals
        )
    ))
    scores <- compareDomains(spe$label, spe$baysc_domain, coords)
    c(k = nlevels(spe$baysc_domain), scores[c("ari", "nmi", "spari")])
}

# One row of a Markdown table: ours as median (range), then the published.
compareSection <- function(setting, spe, proposals) {
    theirs <- published[published$section == setting$section, ]
    ours <- vapply(1:10, scoreSeed, numeric(4L), spe, setting, proposals)
    cells <- lapply(rownames(ours), function(score) {
        shown <- function(x) sprintf(if (score == "k") "%g" else "%.2f", x)
        spread <- shown(quantile(ours[score, ], c(0.5, 0, 1)))
        c(
            paste0(spread[[1L]], " (", spread[[2L]], " to ", spread[[3L]], ")"),
            shown(theirs[[score]])
        )
    })
    paste("|", paste(c(setting$section, unlist(cells)), collapse = " | "), "|")
}

sections <- lapply(settings$section, readSection)
rows <- split(settings, seq_len(nrow(settings)))
for (proposals in c(5L, 0L)) {
    writeLines(c(
        "", paste("With", proposals, "split or merge proposals a sweep:"), "",
        "| section | K | paper | ARI | paper | NMI | paper | spARI | paper |",
        paste0(strrep("|---", 9L), "|"),
        unlist(Map(compareSection, rows, sections, proposals))
    ))
}
