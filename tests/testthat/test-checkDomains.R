# The flags when the cells 'inside' are taken out of the first band as a domain.
flagsOf <- function(spe, inside, ...) {
    checkDomains(spe, labels = replace(spe$domain, inside, 4L), ...)$flag
}
corner <- function(x, y) x < 1 / 3 & abs(y - 0.5) < 0.25
xy <- SpatialExperiment::spatialCoords(latticeOf(threeBands))
patch <- corner(xy[, 1L], xy[, 2L])

test_that("a shallow domain is flagged unless it has markers of its own", {
    shallow <- function(x, y) ifelse(corner(x, y), 0.3, 1)
    spe <- latticeOf(threeBands, shallow)
    expect_identical(flagsOf(spe, patch), c("", "", "", "depth"))
    signs <- checkDomains(spe, labels = replace(spe$domain, patch, 4L))
    expect_equal(signs$depthRatio[[4L]], 0.3, tolerance = 0.05)
    expect_identical(as.character(signs$nearest[[4L]]), "1")

    real <- function(x, y) ifelse(corner(x, y), 4L, threeBands(x))
    expect_identical(flagsOf(latticeOf(real, shallow), patch), character(4L))
})

test_that("a mitochondrial patch is flagged, and baysc() points to it", {
    spe <- latticeOf(threeBands)
    rownames(spe)[149:160] <- paste0("MT-", 1:12)
    SummarizedExperiment::assay(spe)[149:160, patch] <-
        5L * SummarizedExperiment::assay(spe)[149:160, patch]
    expect_identical(flagsOf(spe, patch), c("", "", "", "mitochondrial share"))
    said <- function(...) {
        capture_messages(withr::with_seed(1L, baysc(spe, ...)))
    }
    expect_match(
        said(control = list(technical = TRUE)),
        "4 .mitochondrial.*checkDomains",
        all = FALSE
    )
    expect_false(any(grepl("checkDomains", said())))
})

test_that("a rim is flagged, and a layer along one side is not", {
    rim <- function(x, y) pmax(abs(x - 0.5), abs(y - 0.5)) > 0.44
    for (layout in list(latticeOf, function(f) randomCohort(f, 1L, 3000L))) {
        spe <- layout(function(x, y, ...) ifelse(rim(x, y), 4L, threeBands(x)))
        expect_identical(flagsOf(spe, NULL), c("", "", "", "edge"))
        spe <- layout(function(x, y, ...) ifelse(x < 0.06, 4L, threeBands(x)))
        expect_identical(flagsOf(spe, NULL), character(4L))
    }
})

test_that("a domain of one batch is flagged, also without counts", {
    spe <- randomCohort(threeBands, 3L, 900L)
    alone <- spe$sample_id == "s2" & spe$domain == 2L
    expect_identical(flagsOf(spe, alone), c("", "", "", "one batch"))
    expect_identical(flagsOf(spe[0L, ], alone), c("", "", "", "one batch"))
    expect_identical(flagsOf(spe, alone, batch = FALSE), character(4L))
})

test_that("a real artefact is flagged, and white matter is not", {
    skipUnlessLong()
    file <- sharedPath("vendor", "objects", "spe_visium_dlpfc_artifact.rda")
    spe <- fitDefault(get(load(file)))
    signs <- checkDomains(spe)
    flagged <- spe$baysc_domain %in% signs$domain[signs$flag == "smeared"]
    # The damaged flap is the tissue's right end.
    right <- rank(
        SpatialExperiment::spatialCoords(spe)[, 1L]
    ) > 0.92 * ncol(spe)
    expect_gt(mean(flagged[right]), 0.9)
    expect_lt(mean(flagged), 0.15)
    myelin <- SummarizedExperiment::assay(spe)["ENSG00000197971", ]
    myelin <- myelin / spe$sum_umi
    white <- which.max(tapply(myelin, spe$baysc_domain, mean))
    expect_identical(signs$flag[[white]], "")

    layers <- checkDomains(readSection("dlpfc_151673"), labels = "label")
    expect_identical(layers$flag[layers$domain == "WM"], "")
    # Layer 1 lines two sides of this section.
    fitted <- checkDomains(fitDefault(readSection("dlpfc_151673")))
    expect_gt(max(fitted$edge), 0.6)
    expect_identical(unique(fitted$flag), "")
})

test_that("a background that outnumbers the tissue is the one flagged", {
    spe <- latticeOf(function(x, y) ifelse(y > 0.4, 4L, threeBands(x)))
    off <- spe$domain == 4L
    counts <- SummarizedExperiment::assay(spe)
    counts[, off] <- withr::with_seed(1L, {
        stats::rpois(sum(off) * nrow(spe), 0.02 * rowMeans(counts[, !off]))
    })
    SummarizedExperiment::assay(spe) <- counts
    expect_identical(flagsOf(spe, NULL), c("", "", "", "depth"))
})

test_that("support is the share of draws that hold the domain", {
    x <- fitDefault(latticeOf(threeBands, fold = 1.15), chains = 24L)
    fit <- bayscFit(x)
    domain <- x$baysc_domain
    draws <- matrix(as.integer(fit@draws$labels), ncol = 24L)
    draws <- draws[fit@draws$history + 1L, ]
    holds <- function(inside, draw) {
        both <- tapply(inside, draw, sum)
        any(both / (table(draw) + sum(inside) - both) > 0.5)
    }
    expected <- vapply(levels(domain), function(name) {
        mean(apply(draws, 2L, holds, inside = domain == name))
    }, 1, USE.NAMES = FALSE)
    expect_equal(checkDomains(x)$support, expected)
})

test_that("a forced slice of even tissue has less support than a real band", {
    spe <- latticeOf(threeBands)
    expect_gt(min(checkDomains(fitDefault(spe))$support), 0.9)
    expect_lt(min(checkDomains(fitDefault(spe, k = 8L))$support), 0.6)
})

test_that("a fold is flagged, and other tissue that is as deep is not", {
    spe <- latticeOf(threeBands)
    counts <- SummarizedExperiment::assay(spe)
    other <- which(spe$domain == 3L)[seq_len(sum(patch))]
    own <- counts[, patch]
    SummarizedExperiment::assay(spe)[, patch] <- own + counts[, other]
    expect_identical(flagsOf(spe, patch), c("", "", "", "fold"))
    SummarizedExperiment::assay(spe)[, patch] <- own + own[160:1, ]
    expect_identical(flagsOf(spe, patch), character(4L))
})

test_that("a domain that fills whole fields of view is flagged", {
    spe <- latticeOf(function(x, y) findInterval(x + y / 3, c(0.45, 0.9)) + 1L)
    spe$fov <- ceiling(6 * xy[, 1L]) + 6 * ceiling(6 * xy[, 2L])
    flags <- flagsOf(spe, spe$fov %in% c(14, 22, 33))
    expect_identical(grepl("fields of view", flags), 1:4 == 4L)
})
