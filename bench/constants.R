# Chooses the default model's constants, and says what such a choice is worth on
# a study that took no part in it.
#
#     Rscript bench/constants.R [trials]
#
# Each trial scores every labelled data set under random values of the
# constants. A kernel regression smooths those scores, because the best single
# trial is mostly luck. The constants are those with the highest smoothed mean.
# Each study is then left out of that mean in turn, and fitted with the values
# that the others chose.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("bench/prepared.R")
source("bench/tables.R")

trials <- as.integer(c(commandArgs(TRUE), 300L)[[1L]])
cores <- 2L

# The factor by which each may differ from its present value.
RANGES <- c(
    clip_power = 1.5, selection_bias = 1.3, emphasis = 1.3, niche_rounds = 1.5,
    narrow_decay = 1.2, broad_decay = 1.8, noise_power = 1.5,
    largest_niche = 1.6, niche_clip = 1.3, niche_knee = 2, variance_floor = 1.6,
    size_cost = 1.2, domain_cost = 1.6, coupling = 1.6,
    own_power = 1.6, niche_power = 1.8, ridge = 1.8
)
usual <- unlist(BaySC:::.calibration())[names(RANGES)]

# A 'place' has a number between -1 and 1 for each constant.
constantsAt <- function(place) {
    as.list(usual * RANGES^as.vector(place))
}

sections <- unlist(LABELLED_GROUPS, use.names = FALSE)
prepared <- lapply(stats::setNames(nm = sections), function(name) {
    section <- readSection(name)
    c(prepare(function() fitSection(section)), list(label = section$label))
})

scoreAt <- function(place, names = sections) {
    vapply(prepared[names], function(x) {
        compareDomains(x$label, refit(x, constantsAt(place)))[["ari"]]
    }, 1)
}

set.seed(1L)
places <- matrix(stats::runif(trials * length(RANGES), -1, 1), trials)
scores <- do.call(rbind, parallel::mclapply(
    asplit(places, 1L), scoreAt,
    mc.cores = cores
))

likeness <- function(a, b) {
    squares <- outer(rowSums(a^2), rowSums(b^2), "+") - 2 * tcrossprod(a, b)
    exp(-squares / length(RANGES))
}
smoother <- solve(likeness(places, places) + diag(0.1, trials))

bestPlace <- function(names) {
    means <- rowMeans(scores[, names])
    weights <- smoother %*% (means - mean(means))
    loss <- function(place) -sum(likeness(t(place), places) %*% weights)
    stats::optim(
        0 * RANGES, loss,
        method = "L-BFGS-B", lower = -1, upper = 1
    )$par
}

studies <- split(sections, studyOf(sections))
leftOut <- unlist(unname(lapply(studies, function(x) {
    scoreAt(bestPlace(setdiff(sections, x)), x)
})))
chosen <- bestPlace(sections)
results <- data.frame(
    present = scoreAt(0 * RANGES), "random values" = colMeans(scores),
    "chosen on all" = scoreAt(chosen), "study left out" = leftOut[sections],
    check.names = FALSE
)
printTable(meansByGroup(results, groupOf(sections)), digits = 3L)
printTable(data.frame(
    constant = names(RANGES), present = usual,
    chosen = unlist(constantsAt(chosen))
), digits = 3L)
