# predict() on other panels and depths, its uncertainty, and its novelty.
# From the checkout, with BaySC installed: Rscript bench/prediction.R
#
# Each section of a pair is predicted from the other's fit, with three seeds.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-uncertainty.R")
source("bench/tables.R")

pairs <- lapply(SECTION_PAIRS, readPair)
fitted <- unlist(pairs, FALSE)
new <- unlist(lapply(pairs, rev), FALSE)
names <- vapply(new, function(x) x$sample_id[[1L]], "")

measure <- function(seed, first, second) {
    set.seed(seed)
    fit <- bayscFit(fitSection(first))
    label <- function(x) suppressWarnings(predict(fit, x, verbose = FALSE))
    score <- function(x) compareDomains(x$label, label(x)$baysc_domain)[["ari"]]
    halves <- lapply(halvesOf(second), label)
    moved <- halves[[1L]]$baysc_domain != halves[[2L]]$baysc_domain
    uncertainty <- halves[[1L]]$baysc_uncertainty
    c(
        full = score(second),
        quarter = score(second[sample(nrow(second), nrow(second) / 4), ]),
        shallow = score(
            thinnedTo(second, shallowDepth(second$sample_id[[1L]]))
        ),
        uncertainty = mean(uncertainty), moved = mean(moved),
        AUROC = aurocOf(uncertainty, moved)
    )
}
rows <- t(
    mapply(function(...) rowMeans(sapply(1:3, measure, ...)), fitted, new)
)
rows <- rbind(rows, colMeans(rows))
rows <- data.frame(predicted = c(names, "mean"), rows)
keepTable("Prediction", rows, digits = 3L)

shares <- Map(withheldNovelty, fitted, new)
keepTable("Withheld regions", do.call(rbind, Map(function(name, novel) {
    data.frame(predicted = name, withheld = names(novel), novel)
}, names, shares)))
keepTable("Novelty", data.frame(
    predicted = names, regions = lengths(shares) - 1L,
    found = vapply(shares, function(x) sum(x[-1L] > 0.5), 1L),
    "false alarms" = vapply(shares, `[[`, 1, "none"), check.names = FALSE
), digits = 3L)

cases <- expand.grid(
    layout = c("hexagonal", "square", "scattered"),
    depth = c(25L, 100L, 300L, 1000L),
    pattern = c("layers", "organ", "patches"), share = c(1, 0.06),
    seed = 101:102, stringsAsFactors = FALSE
)
errors <- do.call(Map, c(list(predictedErrors), cases))
errors <- lapply(split(errors, cases$share), do.call, what = rbind)
printTable(data.frame(
    "share of the fitted depth" = names(errors), t(sapply(errors, colMeans)),
    AUROC = sapply(errors, function(x) aurocOf(x$uncertainty, x$wrong)),
    gap = sapply(errors, calibrationGap), check.names = FALSE
), digits = 3L)
