# Scores the default call on every labelled section, beside the peers.
# From the checkout, with BaySC installed: Rscript bench/accuracy.R [seeds]

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

seeds <- seq_len(as.integer(c(commandArgs(TRUE), 3L)[[1L]]))

score <- function(section, seed, ...) {
    set.seed(seed)
    seconds <- system.time(fitted <- fitSection(section, ...))[["elapsed"]]
    domain <- fitted$baysc_domain
    metrics <- compareDomains(
        section$label, domain, SpatialExperiment::spatialCoords(section)
    )
    c(
        metrics[c("ari", "nmi", "spari")],
        k = nlevels(domain), seconds = seconds,
        auroc = errorRanking(section$label, domain, fitted$baysc_uncertainty)
    )
}

scoreSection <- function(name, ..., title = name) {
    section <- readSection(name)
    scores <- sapply(seeds, score, section = section, ...)
    data.frame(
        section = title, as.list(rowMeans(scores)),
        ariRange = spanOf(scores["ari", ], 2L),
        kRange = spanOf(scores["k", ], 0L),
        labels = length(unique(stats::na.omit(section$label)))
    )
}

peers <- utils::read.csv(sharedPath("reference", "peers.csv"))
peerScores <- function(name) {
    rows <- peers[peers$dataset == name, ]
    best <- which.max(rows$ari)
    data.frame(
        banksy = max(rows$ari[startsWith(rows$method, "banksy")]),
        bestPeer = rows$ari[best], peer = rows$method[best]
    )
}

group <- rep(names(SECTION_GROUPS), lengths(SECTION_GROUPS))
results <- do.call(rbind, lapply(unlist(SECTION_GROUPS), function(name) {
    cbind(scoreSection(name), peerScores(name))
}))
columns <- c(
    section = "section", ARI = "ari", "ARI range" = "ariRange", NMI = "nmi",
    spARI = "spari", K = "kRange", labels = "labels", AUROC = "auroc",
    seconds = "seconds"
)
printTable(
    results,
    c(columns, BANKSY = "banksy", "best peer" = "bestPeer", which = "peer")
)

means <- stats::aggregate(
    results[c("ari", "nmi", "spari", "auroc", "banksy")],
    list(group = factor(group, unique(group))), mean
)
printTable(means, c(
    group = "group", ARI = "ari", NMI = "nmi", spARI = "spari",
    AUROC = "auroc", BANKSY = "banksy"
), digits = 3L)
cat(
    "Mean AUROC over Visium and single-cell sections:",
    round(mean(results$auroc[group != "array"]), 3L), "\n\n"
)

brain <- "p22_mouse_brain_rna_atac"
printTable(rbind(
    scoreSection(brain),
    scoreSection(brain, dimred = "RNA", title = "the same, RNA alone"),
    scoreSection(brain, dimred = "ATAC", title = "the same, ATAC alone"),
    scoreSection("simulated_spatialglue_triplet")
), columns)
