# What each of the default model's constants is worth: the change in mean ARI,
# over the labelled data sets, when it alone is halved or doubled.
#
#     Rscript bench/calibration.R                    every constant
#     Rscript bench/calibration.R coupling ridge     some of them
#     Rscript bench/calibration.R coupling=1.5       one value
#
# SEEDS sets the number of seeds. Any other benchmark runs under changed
# constants after options(BaySC.calibration = list(name = value)).

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/tables.R")

seeds <- seq_len(as.integer(Sys.getenv("SEEDS", "1")))
groups <- c(SECTION_GROUPS, list(tissues = LABELLED_TISSUES))
sections <- lapply(groups, lapply, readSection)

groupMeans <- function(changes) {
    withr::local_options(BaySC.calibration = changes)
    score <- function(section) {
        mean(vapply(seeds, function(seed) {
            fitted <- withr::with_seed(seed, fitSection(section))
            compareDomains(section$label, fitted$baysc_domain)[["ari"]]
        }, 1))
    }
    scores <- lapply(sections, vapply, score, 1)
    c(vapply(scores, mean, 1), all = mean(unlist(scores)))
}

usual <- BaySC:::.calibration()
asked <- if (length(commandArgs(TRUE))) commandArgs(TRUE) else names(usual)
trials <- do.call(rbind, lapply(strsplit(asked, "="), function(parts) {
    name <- match.arg(parts[[1L]], names(usual))
    tried <- if (length(parts) > 1L) parts[[2L]] else usual[[name]] * c(0.5, 2)
    data.frame(constant = name, usual = usual[[name]], tried = tried)
}))

baseline <- groupMeans(list())
changes <- Map(function(name, value) {
    groupMeans(stats::setNames(list(as.numeric(value)), name)) - baseline
}, trials$constant, trials$tried)
printTable(data.frame(as.list(baseline), check.names = FALSE), digits = 3L)
trials[-1L] <- lapply(trials[-1L], function(x) paste(signif(as.numeric(x), 3L)))
printTable(cbind(trials, do.call(rbind, unname(changes))), digits = 3L)
