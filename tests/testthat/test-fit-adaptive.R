tissue <- function(cells = 2000L, ..., seed = 1L) {
    withr::with_seed(seed, simulateTissue(cells, ...))
}

# The exact number of domains, each of which is mostly one true domain's cells.
expectTruth <- function(x, ...) {
    x <- fitDefault(x, ...)
    expectRecovered(x)
    recovered <- prop.table(table(x$domain, x$baysc_domain), 1L)
    expect_gte(min(apply(recovered, 1L, max)), 0.85)
    invisible(x)
}

layouts <- c("hexagonal", "square", "scattered")

# Three bands, and a disc with a 'share' of the cells.
withDisc <- function(share) {
    function(x, y) {
        near <- rank((x - 0.5)^2 + (y - 0.4)^2, ties.method = "first")
        ifelse(near <= share * length(x), 3L, findInterval(x, c(1, 2) / 3))
    }
}

test_that("it finds 1, 2, 7 and 18 domains at 2,000 and at 40,000 cells", {
    skipUnlessLong()
    for (domains in c(1L, 2L, 7L, 18L)) {
        for (layout in layouts) {
            expectTruth(tissue(2000L, domains, "patches", layout))
        }
        expectTruth(tissue(40000L, domains, "patches", depth = 600))
    }
})

test_that("it keeps a layer one spot wide", {
    line <- function(x, y) sign(match(y, sort(unique(y))) - 20L)
    for (layout in layouts[1:2]) {
        expectTruth(tissue(pattern = line, layout = layout))
    }
    expectTruth(tissue(domains = 18L, pattern = "layers"))
})

test_that("it keeps a domain with 1% of the cells, and one of many islands", {
    skipUnlessLong()
    for (layout in layouts) {
        expectTruth(tissue(pattern = withDisc(0.01), layout = layout))
        expectTruth(tissue(domains = 3L, pattern = "islands", layout = layout))
    }
})

test_that("landmarks do not miss a domain with 0.2% of the cells", {
    skipUnlessLong()
    x <- tissue(20000L, pattern = withDisc(0.002), depth = 600)
    expectTruth(x, control = list(landmarks = 500L))
})

test_that("no domain is made of the border between two others", {
    skipUnlessLong()
    for (layout in layouts) {
        for (signal in c(0.4, 1, 2)) {
            expectTruth(tissue(2000L, 2L, "layers", layout, signal = signal))
        }
        expectTruth(tissue(2000L, 7L, "organ", layout))
    }
})

test_that("clusters without a spatial pattern are found with lambda 0", {
    skipUnlessLong()
    for (layout in layouts) {
        x <- expectTruth(tissue(2000L, 5L, "random", layout))
        expect_identical(bayscFit(x)@settings$lambda, 0)
    }
    expect_match(
        capture_messages(baysc(x)), "no spatial pattern",
        all = FALSE
    )
})

test_that("noise is one domain at any size", {
    skipUnlessLong()
    for (cells in c(30L, 200L, 1000L)) {
        for (layout in layouts) {
            expectTruth(tissue(cells, 1L, "layers", layout, seed = cells))
        }
    }
})

test_that("modalities that separate different domains give all of them", {
    x <- expectTruth(tissue(
        1500L, 3L, "layers",
        modalities = c("RNA", "ADT"),
        profiles = list(RNA = c(1, 1, 2), ADT = c(1, 2, 2))
    ))
    fit <- bayscFit(x)
    expect_gt(min(modalityWeights(fit)), 0.3)
    found <- apply(table(x$domain, x$baysc_domain), 1L, which.max)
    support <- modalitySupport(fit)[found, ]
    expect_gt(support[1L, "ADT"], 0.6)
    expect_gt(support[3L, "RNA"], 0.6)
    expect_equal(unname(rowSums(support)), rep(1, 3L))

    rna <- fitDefault(x, weights = c(RNA = 2, ADT = 0))
    expect_identical(nlevels(rna$baysc_domain), 2L)
    expect_identical(modalityWeights(bayscFit(rna)), c(RNA = 1, ADT = 0))
})

test_that("a modality of pure noise gets little weight and costs nothing", {
    x <- tissue(
        1500L, 5L,
        modalities = c("RNA", "ATAC"), signal = c(RNA = 0.5, ATAC = 0)
    )
    both <- fitDefault(x)
    expect_lt(modalityWeights(bayscFit(both))[["ATAC"]], 0.15)
    ariOf <- function(x) compareDomains(x$domain, x$baysc_domain)[["ari"]]
    expect_gte(ariOf(both), ariOf(fitDefault(x, assay = "RNA")) - 0.01)
})

# Expression that changes gradually, so that no number of domains is right.
gradient <- withr::with_seed(1L, {
    coords <- as.matrix(expand.grid(x = 1:40, y = 1:40))
    waves <- cbind(sin(coords / 6), cos(coords / 9))
    noise <- matrix(stats::rnorm(16000L, sd = 0.5), 1600L)
    SpatialExperiment::SpatialExperiment(
        assays = list(counts = matrix(0, 0L, 1600L)), spatialCoords = coords,
        reducedDims = list(PCA = cbind(waves, matrix(0, 1600L, 6L)) + noise)
    )
})
fitGradient <- function(...) {
    suppressWarnings(fitDefault(gradient, dimred = "PCA", ...), "bayscWarning")
}

test_that("'k' gives exactly that many domains, none of them a speck", {
    x <- tissue(900L, 4L, "patches")
    for (k in c(1L, 3L, 4L, 9L)) {
        sizes <- table(suppressWarnings(fitDefault(x, k = k))$baysc_domain)
        expect_length(sizes, k)
        expect_gte(min(sizes), 5L)
    }
    expectTruth(x, k = 4L)
    expect_identical(nlevels(fitGradient(k = 40L)$baysc_domain), 40L)
})

test_that("'resolution' moves the number of domains", {
    found <- vapply(c(1, 4, 16), function(resolution) {
        nlevels(fitGradient(resolution = resolution)$baysc_domain)
    }, 1L)
    expect_true(all(diff(found) > 0L))
    expect_lte(max(found[-1L] / found[-3L]), 2.5^2)
    x <- tissue(1500L, 8L, "patches")
    expect_lt(nlevels(fitDefault(x, resolution = 0.5)$baysc_domain), 8L)
})

test_that("'k' is like the cut, and 2 gives the main division", {
    spe <- latticeOf(function(x, y) 1L + (x > 0.5), fold = 2)
    xy <- SpatialExperiment::spatialCoords(spe)
    odd <- (xy[, 1L] - 0.2)^2 + (xy[, 2L] - 0.5)^2 < 0.008
    SummarizedExperiment::assay(spe)[121:160, odd] <-
        6L * SummarizedExperiment::assay(spe)[121:160, odd]
    expectRecovered(fitDefault(spe), replace(spe$domain, odd, 3L))
    expectRecovered(fitDefault(spe, k = 2L), least = 0.9)

    cut <- cutDomains(fitGradient(), 5L)
    expect_gt(
        compareDomains(cut, fitGradient(k = 5L)$baysc_domain)[["ari"]], 0.7
    )
})

test_that("'scale' chooses between glands and the regions that they lie in", {
    # Glands are dense on the left, and sparse on the right.
    glands <- function(x, y) {
        1L + (sin(60 * x) + sin(60 * y) > ifelse(x < 0.5, -0.3, 1.1))
    }
    x <- latticeOf(glands, side = 60L, fold = 2)
    left <- SpatialExperiment::spatialCoords(x)[, 1L] < 0.5
    ari <- function(truth, scale) {
        found <- fitDefault(x, scale = scale)$baysc_domain
        compareDomains(truth, found)[["ari"]]
    }
    expect_gt(ari(x$domain, 0.25), 0.9)
    expect_gt(ari(left, 4), 0.7)
    expectRefusal(baysc(x, scale = 0), "'scale'")
    expectRefusal(baysc(x, model = "paper", scale = 2), "no 'scale'")
})

test_that("two seeds agree even where no number of domains is right", {
    first <- fitGradient(seed = 1L)$baysc_domain
    expect_gt(
        compareDomains(first, fitGradient(seed = 2L)$baysc_domain)[["ari"]], 0.9
    )
})

test_that("the result is the same on one thread and two", {
    for (landmarks in c(500L, 20000L)) {
        control <- list(landmarks = landmarks)
        expect_identical(
            fitGradient(threads = 1L, control = control),
            fitGradient(threads = 2L, control = control)
        )
    }
})

test_that("the affinity is the paper's formula on the pooled draws", {
    x <- fitGradient()
    together <- coMembership(bayscFit(x))
    diag(together) <- NA
    affinity <- sapply(levels(x$baysc_domain), function(domain) {
        rowMeans(together[, x$baysc_domain == domain], na.rm = TRUE)
    })
    expect_gt(stats::sd(apply(affinity, 1L, max)), 0.05)
    expect_equal(domainAffinity(bayscFit(x)), affinity, ignore_attr = TRUE)
})

test_that("a row of the tuning grid is the fit with that row's values", {
    grid <- withr::with_seed(
        1L, bayscTune(gradient, dimred = "PCA", verbose = FALSE)
    )
    expect_identical(grid$lambda[[1L]], 0)
    for (row in c(1L, 3L)) {
        x <- fitGradient(lambda = grid$lambda[[row]])
        expect_identical(
            as.integer(x$baysc_domain), attr(grid, "domains")[, row]
        )
    }
    expect_identical(x, fitGradient())
})

test_that("it runs on SpatialExperiment's Visium example", {
    skip_if_not_installed("DropletUtils")
    folder <- system.file("extdata", "10xVisium", package = "SpatialExperiment")
    visium <- SpatialExperiment::read10xVisium(
        file.path(folder, c("section1", "section2"), "outs"),
        c("section1", "section2"),
        type = "sparse", data = "raw", load = FALSE
    )
    x <- suppressWarnings(fitDefault(visium), "bayscWarning")
    expect_identical(is.na(x$baysc_domain), !visium$in_tissue)
})

test_that("a distinct region of one cell in 300 is one domain", {
    skipUnlessLong()
    pattern <- function(x, y) {
        near <- rank((x - 0.5)^2 + (y - 0.4)^2, ties.method = "first")
        ifelse(near <= 100L, 0L, 1L + findInterval(x, 1:5 / 6))
    }
    for (seed in 1:4) {
        set.seed(seed)
        x <- fitSection(simulateTissue(30000L, depth = 400, pattern = pattern))
        found <- table(x$baysc_domain[x$domain == "0"])
        expect_identical(nlevels(x$baysc_domain), 7L)
        expect_gt(found[["7"]], 95L)
    }
})
