# How much each constant of the default model matters: the change in mean ARI
# when it is halved, doubled, or set so that its part of the model is off.
#
#     Rscript bench/constants.R [constant ...]
#
# It fits the labelled data sets of under 6,000 cells, with 24 chains. Those
# have one modality and few batches, so other constants are left to cohorts.R,
# guidance.R and prediction.R.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

# The value that switches each part off.
OFF <- c(
    compression = NA, niche_rounds = 0, narrow_decay = 1e9, scale_range = 1,
    largest_niche = 1, variance_floor = 0, entropy_cost = 0, domain_cost = 0,
    chance_cost = 0, prior_range = 0, part_evidence = 1e9, coupling = 1e-6,
    niche_power = 0, ridge = 0, anchoring = NA, temperature = 1
)
asked <- if (length(commandArgs(TRUE))) commandArgs(TRUE) else names(OFF)

sections <- lapply(stats::setNames(nm = unlist(LABELLED_GROUPS)), readSection)
sections <- Filter(function(x) ncol(x) < 6000L, sections)

scoresUnder <- function(constants) {
    withr::local_options(BaySC.calibration = constants)
    vapply(sections, sectionAri, 1, chains = 24L, threads = 1L)
}

usual <- scoresUnder(list())
rows <- parallel::mclapply(asked, mc.cores = 2L, function(name) {
    value <- BaySC:::.calibration()[[name]]
    values <- c(halved = value / 2, doubled = 2 * value, off = OFF[[name]])
    changes <- vapply(values, function(value) {
        if (is.na(value)) {
            return(NA_real_)
        }
        mean(scoresUnder(stats::setNames(list(value), name)) - usual)
    }, 1)
    data.frame(constant = name, value = format(value, digits = 3L), t(changes))
})
cat(length(sections), "data sets, mean ARI", round(mean(usual), 3L), "\n\n")
printTable(do.call(rbind, rows), digits = 3L)
