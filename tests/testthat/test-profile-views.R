# The scale of the smoothing and of the domains follows the tissue.

test_that("bands too faint for the axes of single cells are found", {
    bands <- function(x, y) ceiling(4 * x)
    spe <- latticeOf(bands, side = 56L, genes = 300L, fold = 1.21)
    expectRecovered(fitDefault(spe), least = 0.75)
    withr::local_options(BaySC.calibration = list(faint_pattern = 0))
    unpooled <- suppressWarnings(fitDefault(spe))
    expect_lt(compareDomains(spe$domain, unpooled$baysc_domain)[["ari"]], 0.5)
})

test_that("pooling finds no pattern in shallow blank tissue", {
    skipUnlessLong()
    blank <- function(x, y, ...) 0 * x + 1
    step <- function(x, y) ifelse(y > 0.5, 0.02, 0.1)
    for (seed in 1:4) {
        for (spe in list(
            latticeOf(blank, step, side = 20L, genes = 2000L, seed = seed),
            randomCohort(
                blank, 1L, 1500L, depth = 0.1, genes = 400L, seed = seed
            )
        )) {
            expect_identical(nlevels(fitDefault(spe)$baysc_domain), 1L)
        }
    }
})

test_that("the mouse brain gets its cortical and hippocampal layers", {
    skipUnlessLong()
    # The balanced accuracy with which the domains tell two sets of labels
    # apart.
    told <- function(x, first, second) {
        shares <- sapply(list(first, second), function(labels) {
            proportions(table(x$baysc_domain[x$label %in% labels]))
        })
        sum(apply(shares, 1L, max)) / 2
    }
    brain <- readSection("visium_mouse_brain_coronal")
    withr::local_seed(1L)
    # Another order of the spots starts the search elsewhere.
    for (order in list(seq_len(ncol(brain)), sample.int(ncol(brain)))) {
        x <- fitSection(brain[, order])
        expect_gt(told(x, c("L2/3", "L4"), c("L5", "L6a", "L6b")), 0.8)
        expect_gt(told(x, "sp", c("so", "sr", "slm")), 0.8)
    }
})

test_that("it reaches its stated accuracy on other tissues and thinned ones", {
    skipUnlessLong()
    tissues <- lapply(LABELLED_TISSUES, readSection)
    expect_gte(mean(sapply(tissues, sectionAri)), 0.4)
    thinned <- withr::with_seed(1L, {
        Map(
            thinnedTo, lapply(names(THINNED_DEPTHS), readSection),
            THINNED_DEPTHS
        )
    })
    expect_gte(mean(sapply(thinned, sectionAri)), 0.28)
})
