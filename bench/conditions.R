# The error rates and the power of compareConditions(), beside those of
# propeller's recipe: logits and limma's robust moderation.
# From the checkout, with BaySC installed: Rscript bench/conditions.R
#
# With no difference, 'domain' is the highest share of a domain's tests with
# p < 0.05, and 'study' the share of studies with any FDR < 0.05. 'power' is the
# share of tests with p < 0.05 of a domain that grew 2.5-fold.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-conditions.R")
source("bench/tables.R")

tabulateStudies <- function(title, studies, tests, power) {
    rows <- parallel::mclapply(studies, mc.cores = 2L, function(study) {
        set.seed(11L)
        null <- replicate(2000L, study(), FALSE)
        grown <- rep_len(seq_len(ncol(null[[1L]]$counts)), 600L * power)
        changed <- lapply(grown, study, fold = 2.5)
        unlist(lapply(tests, function(test) {
            p <- Map(function(study, at) test(study)[[at]], changed, grown)
            c(errorRates(test, null), power = if (power) mean(p < 0.05))
        }))
    })
    rows <- 100 * do.call(rbind, rows)
    colnames(rows) <- sub(".", ": ", colnames(rows), fixed = TRUE)
    keepTable(
        title, data.frame(design = rownames(rows), rows, check.names = FALSE),
        digits = 1L
    )
}
tests <- list(BaySC = ownTest, propeller = propellerTest)
tabulateStudies("Simulated studies", STUDIES, tests, TRUE)

random <- list()
for (name in DATA_SETS$cohorts) {
    counts <- unclass(domainComposition(fitCohort(name), "patient"))
    for (each in unique(pmin(c(2L, 3L, 10L), nrow(counts) %/% 2L))) {
        title <- paste0(name, ", ", each, " a side")
        random[[title]] <- studyOfRows(counts, each)
    }
}
tabulateStudies("Random patients", random, tests, FALSE)

# With no difference, the true logFC is 0.
covered <- vapply(c(STUDIES, random), function(study) {
    set.seed(11L)
    mean(replicate(200L, with(
        BaySC:::.foldChanges(planOf(study())), mean(lower < 0 & upper > 0)
    )))
}, 1)
keepTable("Intervals", data.frame(design = names(covered), covered))
