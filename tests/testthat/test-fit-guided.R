tissue <- withr::with_seed(1L, simulateTissue(1600L, 5L, "patches"))
truth <- letters[tissue$domain]
marksOf <- function(label = truth, ..., x = tissue) {
    withr::with_seed(1L, markSection(x, label, ...))
}
marks <- marksOf()
guided <- fitDefault(tissue, known = marks)

test_that("domains carry the labels, and marked cells keep theirs", {
    expect_identical(levels(guided$baysc_domain), letters[1:5])
    expect_gt(mean(guided$baysc_domain == truth), 0.99)
    expect_lt(mean(guided$baysc_uncertainty), 0.05)
    expect_output(show(bayscFit(guided)), "marked cells: [0-9]")
})

test_that("neither threads, workers nor the labels' names change the result", {
    renamed <- chartr("abcde", "zyxwv", marks)
    again <- fitDefault(
        tissue,
        known = renamed, threads = 1L, BPPARAM = BiocParallel::SnowParam(2L)
    )
    expect_identical(again$baysc_uncertainty, guided$baysc_uncertainty)
    expect_identical(
        chartr("zyxwv", "abcde", again$baysc_domain),
        as.character(guided$baysc_domain)
    )
})

test_that("a mark that the data contradict stays, with a high uncertainty", {
    scattered <- withr::with_seed(1L, withWrongMarks(marks))
    patch <- !is.na(withr::with_seed(2L, markSection(
        tissue, truth,
        share = 0.02, labels = "a"
    )))
    for (given in list(scattered, replace(marks, patch, "b"))) {
        fitted <- fitDefault(tissue, known = given)
        marked <- !is.na(given)
        expect_identical(
            as.character(fitted$baysc_domain[marked]), given[marked]
        )
        wrong <- (given != truth)[marked]
        doubt <- fitted$baysc_uncertainty[marked]
        expect_gt(min(doubt[wrong]), 0.5)
        expect_lt(mean(doubt[!wrong]), 0.1)
        expect_gt(mean((fitted$baysc_domain == truth)[!marked]), 0.98)
    }
})

test_that("one label covers several kinds of tissue, with no doubt between", {
    joined <- chartr("bc", "aa", truth)
    fitted <- fitDefault(tissue, known = chartr("bc", "aa", marks))
    expect_identical(levels(fitted$baysc_domain), c("a", "d", "e"))
    expect_gt(mean(fitted$baysc_domain == joined), 0.99)
    expect_lt(
        mean(fitted$baysc_uncertainty), mean(guided$baysc_uncertainty) + 0.01
    )
    expect_gt(mean(predictWith(fitted, tissue)$baysc_domain == joined), 0.99)
})

test_that("unmarked tissue gets the numbers that no label has", {
    fitted <- fitDefault(
        tissue, known = chartr("c", "2", marksOf(labels = "c"))
    )
    expect_identical(levels(fitted$baysc_domain), c("2", "1", "3", "4", "5"))
    expectRecovered(fitted)
    expect_gt(mean((fitted$baysc_domain == "2") == (truth == "c")), 0.99)
})

test_that("marks divide what the search leaves whole", {
    coarse <- fitDefault(tissue, resolution = 0.2)
    expect_lt(nlevels(coarse$baysc_domain), 4L)
    fitted <- fitDefault(tissue, resolution = 0.2, known = marks)
    expect_gt(mean(fitted$baysc_domain == truth), 0.97)
})

test_that("every cell may be marked, or one", {
    all <- fitDefault(tissue, known = truth)
    expect_identical(as.character(all$baysc_domain), truth)
    one <- fitDefault(tissue, known = replace(rep(NA, 1600L), 1L, "first"))
    expectRecovered(one)
    expect_true(one$baysc_domain[[1L]] == "first")
})

test_that("an empty cell keeps its mark, but cannot define a label", {
    empty <- which(truth == "a" & is.na(marks))[[1L]]
    SummarizedExperiment::assay(tissue)[, empty] <- 0
    fitted <- fitDefault(tissue, known = replace(marks, empty, "b"))
    expect_true(fitted$baysc_domain[[empty]] == "b")
    expect_gt(fitted$baysc_uncertainty[[empty]], 0.5)
    expect_error(
        fitDefault(tissue, known = replace(marks, empty, "fold")),
        "only cells without data",
        class = "bayscError"
    )
})

test_that("a labelled section labels its cohort, across batches", {
    cohort <- withr::with_seed(1L, simulateTissue(
        500L, 4L, "layers",
        modalities = c("RNA", "ADT"), samples = 3L, batch = 0.4
    ))
    label <- letters[cohort$domain]
    cohort$type <- withr::with_seed(1L, sample(c("x", "y"), 1500L, TRUE))
    known <- replace(label, cohort$sample_id != "sample1", NA)
    fitted <- fitDefault(cohort, known = known, cellTypes = "type")
    expect_gt(mean(fitted$baysc_domain == label), 0.99)
    expect_setequal(colnames(domainComposition(fitted)), letters[1:4])
    expect_identical(rownames(modalitySupport(bayscFit(fitted))), letters[1:4])
})

test_that("marks guide cell types, a sketch, and a fit without positions", {
    tissue$type <- withr::with_seed(1L, ifelse(
        runif(1600L) < 0.6, truth, sample(letters[1:5], 1600L, TRUE)
    ))
    right <- function(x, ...) {
        mean(fitDefault(x, known = marks, ...)$baysc_domain == truth)
    }
    expect_gt(right(tissue[0L, ], cellTypes = "type"), 0.9)
    expect_gt(
        right(tissue, control = list(sketch = 1000, landmarks = 500)), 0.99
    )
    expect_gt(right(tissue, lambda = 0), 0.95)
})

test_that("what follows a fit uses the labels", {
    expect_setequal(as.character(domainMarkers(guided)$domain), letters[1:5])
    expect_identical(colnames(domainAffinity(bayscFit(guided))), letters[1:5])
    expect_identical(levels(domainBorders(guided)$from), letters[1:5])
    expect_identical(nlevels(cutDomains(guided, 8L)), 8L)
    expect_s3_class(plotDomains(guided, borders = TRUE), "ggplot")
    merged <- renameDomains(guided, c(b = "a"))
    expect_true(all(merged$baysc_uncertainty <= guided$baysc_uncertainty))
})

test_that("the paper's model and 'k' are refused", {
    refuses <- function(text, ...) {
        expect_error(
            baysc(tissue, known = marks, ...), text, class = "bayscError"
        )
    }
    refuses("paper's model cannot use 'known'", model = "paper")
    refuses("leave 'k' out", k = 5L)
})

test_that("a label without a tissue of its own stays where it was drawn", {
    layers <- withr::with_seed(1L, simulateTissue(1600L, 4L, "layers"))
    label <- letters[layers$domain]
    x <- rank(SpatialExperiment::spatialCoords(layers)[, 1L]) / 1600
    fold <- abs(x - 0.7) < 0.04
    for (others in list(abs(x - 0.2) < 0.04, FALSE)) {
        known <- replace(replace(label, !others, NA), fold, "fold")
        said <- capture_messages(
            fitted <- withr::with_seed(1L, baysc(layers, known = known))
        )
        expect_match(said, "'fold' share no tissue", all = FALSE)
        expect_identical(fitted$baysc_domain == "fold", fold)
        agreement <- compareDomains(fitted$baysc_domain[!fold], label[!fold])
        expect_gt(agreement[["ari"]], 0.9)
    }
    across <- replace(LETTERS[ceiling(3 * x)], seq_len(1600L) %% 5L > 0L, NA)
    expect_warning(fitDefault(layers, known = across), "contradict most")
})

test_that("a label names its like in other patients, and no other tissue", {
    withr::local_seed(1L)
    patient <- rep(1:4, each = 600L)
    xy <- matrix(stats::runif(4800L), 2400L)
    label <- c("tumour", "stroma", "muscle", "nerve")[
        ceiling(xy[, 1L] * ifelse(patient == 4L, 4, 3))
    ]
    rate <- 1 + 3 * outer(0:199 %/% 15L + 1L, match(label, unique(label)), "==")
    own <- matrix(exp(stats::rnorm(800L, 0, 0.3)), 200L)[, patient]
    rate[, label == "tumour"] <- (rate * own)[, label == "tumour"]
    counts <- matrix(stats::rpois(length(rate), rate), 200L)
    known <- replace(label, patient > 2L | stats::runif(2400L) > 0.2, NA)
    found <- fitDefault(counts, coords = xy, sample = patient, known = known)
    right <- tapply(found$baysc_domain == label, label, mean)
    expect_gt(min(right[c("tumour", "stroma", "muscle")]), 0.9)
    expect_lt(mean(found$baysc_domain[label == "nerve"] %in% known), 0.1)
})
