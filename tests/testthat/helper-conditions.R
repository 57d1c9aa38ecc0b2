# Studies with and without a difference. The benchmarks use these too.

SHARES <- c(40, 25, 15, 10, 5, 3, 1.5, 0.5)

# Samples x domains. 'sd' and 'sizes' have a value for all samples, or for each.
drawCounts <- function(samples, sd = 0.5, sizes = 1000, base = SHARES,
                       folds = 1) {
    noise <- matrix(stats::rnorm(samples * length(base)), samples) * sd
    weights <- exp(noise) * folds * rep(base, each = samples)
    sizes <- rep_len(sizes, samples)
    t(vapply(seq_len(samples), function(i) {
        c(stats::rmultinom(1L, sizes[[i]], weights[i, ]))
    }, base))
}

# A function that draws the 'counts' and the 'samples' of a study, in which one
# 'domain' grows by a 'fold' in group 2. 'each', 'sd' and 'sizes' go by group.
studyOfGroups <- function(each, sd = 0.5, sizes = 1000, base = SHARES,
                          subjects = NULL, spread = 0) {
    group <- rep(seq_along(each), each)
    byGroup <- function(values) rep_len(values, length(each))[group]
    function(fold = 1, domain = 1L) {
        count <- length(group)
        folds <- matrix(1, count, length(base))
        if (!is.null(subjects)) {
            folds[] <- stats::rlnorm(length(folds), 0, 0.5)
            folds <- folds[subjects, ]
        }
        folds[group == 2L, domain] <- fold * folds[group == 2L, domain]
        sizes <- ceiling(byGroup(sizes) * stats::rlnorm(count, 0, spread))
        samples <- data.frame(condition = factor(group))
        samples$subject <- if (!is.null(subjects)) factor(subjects)
        list(
            counts = drawCounts(count, byGroup(sd), sizes, base, folds),
            samples = samples
        )
    }
}

STUDIES <- list(
    "2 against 2" = studyOfGroups(c(2, 2)),
    "3 against 3" = studyOfGroups(c(3, 3)),
    "10 against 10" = studyOfGroups(c(10, 10)),
    "3 against 12" = studyOfGroups(c(3, 12)),
    "3 against 3, 150 cells" = studyOfGroups(c(3, 3), sizes = 150),
    "5 against 5, uneven sizes" = studyOfGroups(c(5, 5), spread = 1),
    "two domains, 2 a side" = studyOfGroups(c(2, 2), sizes = 100, base = 6:5),
    "two domains, 5 a side" = studyOfGroups(c(5, 5), base = c(9, 1)),
    "three domains, 2 a side" = studyOfGroups(c(2, 2), base = c(6, 3, 1)),
    "3 pairs" = studyOfGroups(c(3, 3), 0.4, 2000, subjects = c(1:3, 1:3)),
    "8 pairs" = studyOfGroups(c(8, 8), 0.3, subjects = c(1:8, 1:8)),
    "4 pairs and 6 singles" = studyOfGroups(
        c(7, 7), 0.3, subjects = c(1:7, 4:10)
    ),
    "100 cells against 3,000, 3 and 12" = studyOfGroups(
        c(3, 12), 0.3, c(100, 3000)
    ),
    "100 cells against 3,000, 10 a side" = studyOfGroups(
        c(10, 10), 0.5, c(100, 3000)
    ),
    "sd 0.9 against 0.3, 3 a side" = studyOfGroups(c(3, 3), c(0.9, 0.3)),
    "sd 0.9 against 0.3, 10 a side" = studyOfGroups(c(10, 10), c(0.9, 0.3)),
    "sd 0.9 against 0.3, 3 and 12" = studyOfGroups(c(3, 12), c(0.9, 0.3)),
    "sd 0.3 against 0.9, 3 and 12" = studyOfGroups(c(3, 12), c(0.3, 0.9)),
    "beside a quiet group" = studyOfGroups(c(3, 3, 10), c(0.8, 0.8, 0.2)),
    "beside a like group" = studyOfGroups(c(3, 3, 6))
)

# The recipe of propeller: logits, and limma's robust moderation.
propellerTest <- function(study) {
    counts <- study$counts + 0.5
    samples <- study$samples
    if (!is.null(samples$subject) && any(table(samples$subject) < 2L)) {
        samples$subject <- NULL
    }
    design <- stats::model.matrix(~., samples)
    fit <- limma::lmFit(t(stats::qlogis(counts / rowSums(counts))), design)
    suppressWarnings(limma::eBayes(fit, robust = nrow(fit) > 2L))$p.value[, 2L]
}

# The plan of compareConditions() for the first two groups of a study.
planOf <- function(study) {
    internal <- asNamespace("BaySC")
    subject <- study$samples$subject
    internal$.planStudy(internal$.withContrast(list(
        counts = study$counts, condition = "condition",
        frame = stats::model.frame(~condition, study$samples),
        subject = if (is.null(subject)) gl(nrow(study$counts), 1L) else subject
    ), 1:2))
}

ownTest <- function(study) asNamespace("BaySC")$.testPlan(planOf(study))

# Under no difference, the highest share of a domain's tests with p < 0.05, and
# the share of 'studies' with any FDR < 0.05.
errorRates <- function(test, studies) {
    p <- vapply(studies, test, numeric(ncol(studies[[1L]]$counts)))
    c(
        domain = max(rowMeans(p < 0.05)),
        study = mean(
            apply(p, 2L, function(p) min(stats::p.adjust(p, "BH"))) < 0.05
        )
    )
}

# A real cohort's cells with their 'patient', fitted on their types.
fitCohort <- function(name) {
    cells <- readCohort(name)
    samples <- utils::read.csv(sharedPath("cohorts", name, "samples.csv"))
    cells$patient <- samples$patient[match(cells$sample, samples$sample)]
    withr::with_seed(1L, suppressWarnings(baysc(
        cells,
        cellTypes = "cell_type", coords = c("x", "y"), sample = "sample",
        verbose = FALSE
    )))
}

# A function that draws two random groups of 'each' row of some 'counts'.
studyOfRows <- function(counts, each) {
    force(list(counts, each))
    function() {
        list(
            counts = counts[sample.int(nrow(counts), 2L * each), ],
            samples = data.frame(condition = gl(2L, each))
        )
    }
}

# A table of cells from samples x domains 'weights', with columns from '...'.
cellsOf <- function(weights, ..., sizes = 150L) {
    sizes <- rep_len(sizes, nrow(weights))
    labels <- lapply(seq_along(sizes), function(i) {
        sample.int(ncol(weights), sizes[[i]], TRUE, weights[i, ])
    })
    cells <- data.frame(sample_id = seq_along(sizes), ...)
    cbind(cells[rep(seq_along(sizes), sizes), ], domain = unlist(labels))
}

varying <- function(samples, sd = 0.5, base = c(8, 4, 2, 1, 0.5)) {
    t(base * matrix(stats::rlnorm(samples * length(base), 0, sd), length(base)))
}

compareGroups <- function(cells, ...) {
    compareConditions(cells, "group", ..., labels = "domain")
}

twoGroups <- function(each) rep(c("control", "treated"), each = each)
