# Three organs side by side, each of four layers that differ less.
organs <- withr::with_seed(1L, {
    coords <- as.matrix(expand.grid(x = 1:42, y = 1:40))
    organ <- (coords[, 1L] - 1L) %/% 14L + 1L
    layer <- 4L * (organ - 1L) + (coords[, 2L] - 1L) %/% 10L + 1L
    spe <- cohortOf(layer, coords, depth = 4, genes = 220L, fold = 2)
    SummarizedExperiment::assay(spe)[161:220, ] <-
        stats::rpois(
            60L * length(organ), 3 + 15 * outer(0:59 %/% 20L + 1L, organ, "==")
        )
    spe$organ <- organ
    fitDefault(spe)
})

test_that("organs and their layers are both levels, with exact borders", {
    levels <- domainLevels(organs)
    expect_named(levels, c("k", "stability", "fitted", "share"))
    expect_true(all(c(3L, 12L) %in% levels$k[levels$stability > 0.9]))
    expect_identical(levels$k[levels$fitted], nlevels(organs$baysc_domain))
    expect_lte(nlevels(drawnLayer(plotLevels(organs))$PANEL), 5L)
    # From a coarse fit, the layers are finer cuts; from a fine one, the
    # reverse.
    for (k in c(3L, 12L)) {
        fitted <- fitDefault(organs, k = k)
        expect_gt(
            compareDomains(organs$organ, cutDomains(fitted, 3L))[["ari"]], 0.98
        )
        expect_gt(
            compareDomains(organs$domain, cutDomains(fitted, 12L))[["ari"]],
            0.95
        )
    }
})

test_that("each number of domains has its share of the draws", {
    faint <- fitDefault(latticeOf(threeBands, fold = 1.15))
    trace <- chainTrace(bayscFit(faint))
    drawn <- proportions(table(trace$k[trace$kept]))
    expect_gt(length(drawn), 1L)
    levels <- domainLevels(faint)
    expect_equal(levels$share[match(names(drawn), levels$k)], as.vector(drawn))
    expect_equal(sum(levels$share), 1)
})

test_that("blank tissue has one level", {
    blank <- fitDefault(latticeOf(function(x, y) 0 * x + 1))
    expect_identical(domainLevels(blank)$k, 1L)
})

test_that("the levels are drawn side by side, and pass their colours on", {
    plot <- plotLevels(organs, c(12L, 3L))
    colours <- split(drawnLayer(plot)$colour, drawnLayer(plot)$PANEL)
    expect_identical(
        lengths(lapply(colours, unique)), c(3L, 12L), ignore_attr = TRUE
    )
    expect_equal(
        compareDomains(cutDomains(organs, 12L), colours[[2L]])[["ari"]], 1
    )
    expect_setequal(
        colours[[1L]][colours[[1L]] == colours[[2L]]], colours[[1L]]
    )
    expectDraws(plotLevels(organs))
    expectDraws(plotLevels(organs, sample = organs$organ))
    expectRefusal(plotLevels(organs, "3"), "'k' must be NULL or")
})

test_that("uniform regions are not offered in pieces", {
    for (seed in 1:3) {
        spe <- latticeOf(threeBands, seed = seed)
        expect_identical(max(domainLevels(fitDefault(spe))$k), 3L)
        expect_identical(max(domainLevels(fitDefault(spe, lambda = 0))$k), 3L)
    }
})

test_that("the fitted level has the colours of plotDomains()", {
    k <- nlevels(organs$baysc_domain)
    drawn <- drawnLayer(plotLevels(organs, c(2L, k, k + 3L)))
    colours <- split(drawn$colour, drawn$PANEL)
    expect_identical(colours[[2L]], drawnLayer(plotDomains(organs))$colour)
    expect_length(unique(colours[[3L]]), k + 3L)
})
