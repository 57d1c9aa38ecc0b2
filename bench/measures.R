# The error rates and the power of compareConditions() for instances, sizes and
# contacts. From the checkout, with BaySC installed: Rscript bench/measures.R
#
# Sections are measured once, and each study draws its subjects from those.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-conditions.R")
source("tests/testthat/helper-shapes.R")
source("bench/tables.R")

internal <- asNamespace("BaySC")
MEASURES <- c("instances", "size", "contact")
DRAWS <- 1000L

# A function that gives the p-values of a measure, between the samples in the
# 'rows' of the 'cells' that are in each 'group'.
testerOf <- function(cells, sample, labels) {
    cohort <- internal$.readCohort(cells, sample, labels, "baysc")
    totals <- internal$.sampleTotals(cohort, "baysc", NULL, 10L, NULL)
    ratios <- lapply(stats::setNames(nm = MEASURES), function(measure) {
        internal$.ratiosOf(measure, cohort, totals)
    })
    function(measure, rows, group, subject = seq_along(rows)) {
        among <- function(x) if (is.matrix(x)) x[rows, , drop = FALSE] else x
        study <- internal$.withContrast(list(
            condition = "group", subject = factor(subject),
            frame = stats::model.frame(~group, list(group = factor(group)))
        ), NULL)
        tryCatch(
            internal$.compareRatios(
                study, measure, lapply(ratios[[measure]], among),
                lapply(totals, among)
            )$PValue,
            bayscError = function(error) NA * ratios[[measure]]$cut
        )
    }
}

# In per cent of the studies that could test it: the highest rate of any domain
# or pair, and the mean.
ratesOf <- function(draw) {
    unlist(lapply(stats::setNames(nm = MEASURES), function(measure) {
        set.seed(11L)
        p <- do.call(cbind, replicate(DRAWS, draw(measure), FALSE))
        rates <- 100 * rowMeans(p < 0.05, na.rm = TRUE)
        rates <- rates[rowSums(!is.na(p)) >= DRAWS / 2L]
        c(worst = max(rates), mean = mean(rates))
    }))
}

keepRates <- function(title, draws) {
    rows <- do.call(rbind, parallel::mclapply(draws, ratesOf, mc.cores = 2L))
    colnames(rows) <- sub(".", ": ", colnames(rows), fixed = TRUE)
    keepTable(
        title, data.frame(design = rownames(rows), rows, check.names = FALSE),
        digits = 1L
    )
}

# Pools of 600 sections, with about 6 follicles in one of the usual size.
POOLS <- list(
    usual = list(), alike = list(sd = 0), varied = list(sd = 0.9),
    few = list(density = 0.7), large = list(side = 80),
    more = list(density = 10), wider = list(radius = 4.5)
)
set.seed(1L)
simulated <- testerOf(do.call(rbind, Map(function(settings, index) {
    settings <- utils::modifyList(list(group = 1:600, sd = 0.3), settings)
    cells <- do.call(follicleCohort, settings)
    cells$sample_id <- cells$sample_id + 600L * (index - 1L)
    cells
}, POOLS, seq_along(POOLS))), "sample_id", "domain")

studyOf <- function(each, pools = "usual", paired = FALSE) {
    group <- rep(seq_along(each), each)
    first <- 600L * (match(rep_len(pools, length(each)), names(POOLS)) - 1L)
    function(measure) {
        rows <- first[group] + sample.int(600L, length(group))
        subject <- if (paired) sequence(each) else seq_along(rows)
        simulated(measure, rows, group, subject)
    }
}
keepRates("Simulated follicles", list(
    "2 against 2" = studyOf(c(2, 2)),
    "3 against 3" = studyOf(c(3, 3)),
    "10 against 10" = studyOf(c(10, 10)),
    "3 against 12" = studyOf(c(3, 12)),
    "three groups of 4" = studyOf(c(4, 4, 4)),
    "6 pairs" = studyOf(c(6, 6), paired = TRUE),
    "4 pairs and 3 singles" = studyOf(c(7, 4), paired = TRUE),
    "alike subjects, 5 a side" = studyOf(c(5, 5), "alike"),
    "varied subjects, 3 and 12" = studyOf(c(3, 12), "varied"),
    "few follicles, 3 a side" = studyOf(c(3, 3), "few"),
    "few follicles, 10 a side" = studyOf(c(10, 10), "few"),
    "four times the area, 10 a side" = studyOf(c(10, 10), c("usual", "large")),
    "four times the area, 3 and 12" = studyOf(c(3, 12), c("usual", "large"))
))

powers <- expand.grid(each = c(3L, 5L, 10L), pool = c("more", "wider"))
printTable(cbind(powers, t(mapply(function(each, pool) {
    draw <- studyOf(c(each, each), c("usual", as.character(pool)))
    vapply(MEASURES, function(measure) {
        set.seed(11L)
        mean(replicate(200L, draw(measure)[[1L]]) < 0.05, na.rm = TRUE)
    }, 1)
}, powers$each, powers$pool))))

randomStudy <- function(tester, patients, each) {
    force(list(tester, patients, each))
    function(measure) {
        tester(measure, sample.int(patients, 2L * each), gl(2L, each))
    }
}
random <- list()
for (name in DATA_SETS$cohorts) {
    cells <- fitCohort(name)
    patients <- length(unique(cells$patient))
    tester <- testerOf(cells, "patient", NULL)
    for (each in unique(pmin(c(3L, 10L), patients %/% 2L))) {
        title <- paste0(name, ", ", each, " a side")
        random[[title]] <- randomStudy(tester, patients, each)
    }
}
keepRates("Measures of random patients", random)
