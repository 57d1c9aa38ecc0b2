# Scores the default call on every labelled data set, beside the peers.
# From the checkout, with BaySC installed: Rscript bench/accuracy.R [seeds]

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

seeds <- seq_len(as.integer(c(commandArgs(TRUE), 3L)[[1L]]))

score <- function(seed, section, ...) {
    set.seed(seed)
    fitted <- fitSection(section, ...)
    domain <- fitted$baysc_domain
    metrics <- compareDomains(section$label, domain)
    levels <- vapply(domainLevels(fitted)$k, function(k) {
        compareDomains(section$label, cutDomains(fitted, k))[["ari"]]
    }, 1)
    c(
        metrics[c("ari", "nmi")],
        k = nlevels(domain), level = max(levels),
        auroc = errorRanking(section$label, domain, fitted$baysc_uncertainty)
    )
}

# 'prepare' turns the section into what is fitted with each seed.
scoreSection <- function(name, ..., title = name, prepare = identity) {
    section <- readSection(name)
    scores <- sapply(seeds, function(seed) {
        score(seed, withr::with_seed(seed, prepare(section)), ...)
    })
    data.frame(
        section = title, as.list(rowMeans(scores)),
        ariRange = spanOf(scores["ari", ], 2L),
        kRange = spanOf(scores["k", ], 0L),
        labels = length(unique(stats::na.omit(section$label)))
    )
}

baselines <- utils::read.csv(sharedPath("reference", "baselines.csv"))
peers <- utils::read.csv(sharedPath("reference", "peers.csv"))
peerScores <- function(name) {
    rows <- baselines[baselines$dataset == name, ]
    methods <- c("banksy_py", "hops_gmm", "leiden")
    others <- peers[peers$dataset == name, ]
    best <- which.max(others$ari)
    data.frame(
        t(stats::setNames(rows$ari[match(methods, rows$method)], methods)),
        other = paste(c(
            formatC(others$ari[best], 2L, format = "f"), others$method[best]
        ), collapse = " ")
    )
}

groups <- c(SECTION_GROUPS, list(tissues = LABELLED_TISSUES))
group <- factor(rep(names(groups), lengths(groups)), names(groups))
results <- do.call(rbind, lapply(unlist(groups), function(name) {
    cbind(scoreSection(name), peerScores(name))
}))
columns <- c(
    section = "section", ARI = "ari", "ARI range" = "ariRange", NMI = "nmi",
    K = "kRange", labels = "labels", "best level" = "level", AUROC = "auroc"
)
rivals <- c(BANKSY = "banksy_py", "hops + GMM" = "hops_gmm", Leiden = "leiden")
averaged <- c(columns[c("ARI", "NMI", "best level", "AUROC")], rivals)
means <- rbind(
    stats::aggregate(results[averaged], list(group = group), mean),
    data.frame(group = "all", t(colMeans(results[averaged])))
)
printTable(means, c(group = "group", averaged), digits = 3L)
printTable(results, c(columns, rivals, "best other tool" = "other"))
cat(
    "Mean AUROC over Visium and single-cell sections:",
    round(mean(results$auroc[group %in% c("Visium", "single cell")]), 3L),
    "\n\n"
)

thinned <- do.call(rbind, Map(function(name, depth) {
    scoreSection(name, prepare = function(x) thinnedTo(x, depth))
}, names(THINNED_DEPTHS), THINNED_DEPTHS))
printTable(thinned, columns[c("section", "ARI", "ARI range", "K")])
cat("Mean ARI of the thinned sections:", round(mean(thinned$ari), 3L), "\n\n")

brain <- "p22_mouse_brain_rna_atac"
printTable(rbind(
    scoreSection(brain),
    scoreSection(brain, dimred = "RNA", title = "the same, RNA alone"),
    scoreSection(brain, dimred = "ATAC", title = "the same, ATAC alone"),
    scoreSection("simulated_spatialglue_triplet")
), columns)
