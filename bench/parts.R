# What fails without each part of the default model: the change in mean ARI on
# the labelled data sets, at full depth and thinned, with their images, in
# pairs, and on simulations of 150 cells (one chain); and the planted cases
# that are then missed with either of two seeds.
#
#     Rscript bench/parts.R [part ...]

library(BaySC)
for (helper in c("sections", "cohorts", "fits", "structures")) {
    source(paste0("tests/testthat/helper-", helper, ".R"))
}
source("bench/prepared.R")
source("bench/tables.R")

# The constants that switch each part off.
PARTS <- list(
    "components from pooled neighbours" = list(faint_pattern = 0),
    "limit on extreme cells" = list(clip_power = 0),
    "allowance for chance patterns" = list(selection_bias = 0),
    "more weight for patterned directions" = list(emphasis = 0),
    "learnt weights of modalities" =
        list(weight_power = 0, unconfirmed_weight = 1),
    "averaging over neighbours" = list(niche_rounds = 0),
    "less averaging for narrow structures" =
        list(narrow_decay = 1e9, broad_decay = 1e9),
    "more averaging for noisy data" = list(noise_power = 0),
    "limit on how far that averages" = list(largest_niche = 1),
    "limit on extreme neighbourhoods" = list(niche_clip = 0),
    "least variance within domains" = list(variance_floor = 1e-6),
    "penalty for each domain" = list(domain_cost = 0),
    "splitting off distinct parts" =
        list(distinct_gap = 1e9, distinct_step = 1e9),
    "not splitting off parts of a gradient" = list(distinct_step = 0),
    "asking each sample alone" = list(confined_samples = -1),
    "dissolving weak domains" = list(domain_significance = -1e9),
    "a cell's own profile at borders" = list(own_power = 0),
    "its neighbourhood's at borders" = list(niche_power = 0),
    "reward for agreeing with neighbours" = list(coupling = 1e-6),
    "means of each section" = list(section_cells = 1e9)
)
asked <- if (length(commandArgs(TRUE))) commandArgs(TRUE) else names(PARTS)

sections <- lapply(stats::setNames(nm = unlist(LABELLED_GROUPS)), readSection)
counted <- Filter(hasWholeCounts, sections)
thinned <- withr::with_seed(1L, {
    Map(thinnedTo, counted, lapply(names(counted), shallowDepth))
})

# Data on which only some parts act.
imaged <- lapply(imagedSections(), function(x) withImage(sections[[x]], x))
pairs <- lapply(c("dlpfc_15167[34]$", "merfish", "barista"), function(study) {
    pair <- unname(sections[grepl(study, names(sections))])
    genes <- Reduce(intersect, lapply(pair, rownames))
    SummarizedExperiment::cbind(pair[[1L]][genes, ], pair[[2L]][genes, ])
})
small <- lapply(1:24, function(seed) {
    x <- withr::with_seed(seed, simulateTissue(150L, 3L))
    x$label <- x$domain
    x
})
sets <- list(
    full = sections, thinned = thinned, imaged = imaged, pairs = pairs,
    small = small
)

prepareAll <- function() {
    lapply(sets, lapply, function(x) {
        c(prepare(function() fitSection(x)), list(label = x$label))
    })
}
usual <- prepareAll()

measure <- function(constants) {
    withr::local_options(BaySC.calibration = constants)
    prepared <- if (is.null(constants$faint_pattern)) usual else prepareAll()
    ari <- function(x) compareDomains(x$label, refit(x, constants))[["ari"]]
    misses <- function(case) min(vapply(1:2, case$score, 1)) <= case$least
    c(
        lapply(prepared, vapply, ari, 1),
        list(missed = names(Filter(misses, PLANTED)))
    )
}

results <- parallel::mclapply(
    c(list("nothing" = list()), PARTS[asked]), measure,
    mc.cores = 2L, mc.preschedule = FALSE
)
printTable(do.call(rbind, Map(function(part, found) {
    change <- found$full - results$nothing$full
    worst <- which.min(change)
    data.frame(
        without = part, ARI = mean(change),
        Map(
            function(now, usual) mean(now - usual),
            found[names(sets)[-1L]], results$nothing[names(sets)[-1L]]
        ),
        "largest loss" = sprintf("%.2f %s", change[worst], names(worst)),
        "cases missed" = paste(found$missed, collapse = "; "),
        check.names = FALSE
    )
}, names(results), results)), digits = 3L)
