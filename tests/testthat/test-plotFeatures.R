spe <- withr::with_seed(1L, withTruthAsResult(simulateTissue(
    400L, 3L,
    pattern = "layers", features = 30L, samples = 2L,
    modalities = c("RNA", "ADT")
)))
counts <- as.matrix(SummarizedExperiment::assay(spe))
logged <- log2(1 + t(counts) / (colSums(counts) / mean(counts) / nrow(counts)))
spe$total <- colSums(counts)
spe$type <- ifelse(counts["gene1", ] > 2, "B", "T")
valuesOf <- function(...) plotFeatures(...)$data$value

test_that("genes are drawn as normalised logs, and columns as they are", {
    expect_equal(valuesOf(spe, "gene2"), unname(logged[, "gene2"]))
    plot <- plotFeatures(spe, c("total", "gene2", "B"), outlines = TRUE)
    expect_equal(
        plot$data$value, unname(c(spe$total, logged[, 2L], spe$type == "B"))
    )
    expect_length(unique(drawnLayer(plot)$PANEL), 6L)
    expectDraws(plot)
    expect_identical(levels(plotFeatures(spe, "type")$data$map), c("B", "T"))
})

test_that("a feature is found by its symbol, in any case and modality", {
    symbols <- c("protein1", paste0("S", 2:30))
    SummarizedExperiment::rowData(spe)$symbol <- symbols
    expect_equal(valuesOf(spe, "s2"), unname(logged[, 2L]))
    expect_identical(
        levels(plotFeatures(spe, "protein1")$data$map),
        c("protein1 (RNA)", "protein1 (ADT)")
    )
    expectRefusal(plotFeatures(spe, c("gene1", "INS")), "'INS', which is no")
    expectRefusal(plotFeatures(spe), "must name genes")
    expectRefusal(plotFeatures(spe, paste0("g", 1:61)), "at most 60")
    spe$other <- rev(spe$type)
    expectRefusal(plotFeatures(spe, "B"), "'type', 'other'")
})

test_that("an empty cell is grey, and a constant feature draws", {
    SummarizedExperiment::assay(spe)[, 1L] <- 0
    expect_identical(
        drawnLayer(plotFeatures(spe, "gene1"))$colour[[1L]], .UNASSIGNED
    )
    spe$none <- NA_real_
    spe$one <- 1
    expectDraws(plotFeatures(spe, c("none", "one")))
})

test_that("plotDomains() draws a quantity as one", {
    expect_equal(plotDomains(spe, "total")$data$value, unname(spe$total))
    numbered <- rep_len(0:40, ncol(spe))
    expect_s3_class(plotDomains(spe, numbered)$data$domain, "factor")
})

test_that("the user's markers have the values of domainMarkers()", {
    dots <- plotMarkers(spe, features = c("gene7", "gene3", "total"))
    expect_identical(levels(dots$data$key), c("gene7", "gene3", "total"))
    both <- merge(dots$data, domainMarkers(spe, Inf), c("domain", "feature"))
    expect_identical(nrow(both), 6L)
    expect_equal(both$mean.x, both$mean.y, tolerance = 1e-5)
    expect_equal(both$detected.x, both$detected.y, tolerance = 1e-5)
    expectDraws(dots)
})

test_that("a profile is the mean and the spread of the samples' means", {
    cells <- merge(layoutOf("square", 40), data.frame(sample_id = 1:3))
    cells$label <- cells$x < 20
    cells$value <- cells$x * cells$sample_id
    plot <- plotDistance(
        cells, TRUE, "value",
        limits = c(-10, 10), bins = 10L, labels = "label"
    )
    expect_equal(plot$data$distance, seq(-9, 9, 2))
    expect_equal(plot$data$mean, 2 * (20 + plot$data$distance))
    expect_equal(plot$data$sd, 20 + plot$data$distance)
    expectDraws(plot)
    spe$arm <- spe$sample_id
    plot <- plotDistance(spe, "1", c("gene1", "type"), "arm", bins = 6L)
    expect_length(unique(drawnLayer(plot)$colour), 2L)
    expectDraws(plot)
    expectRefusal(plotDistance(spe, "1", "gene1", limits = 2:1), "lower first")
})

test_that("a domain's labels are counted, and their enrichment drawn", {
    spe$type[[1L]] <- ""
    counts <- domainComposition(spe, by = "type")
    expect_identical(
        counts, table(type = spe$type, domain = spe$domain, exclude = "")
    )
    plot <- plotComposition(spe, by = "type")
    expected <- suppressWarnings(stats::chisq.test(counts))$expected
    expect_equal(plot$data$enrichment, c(log2((counts + 1) / (expected + 1))))
    expectDraws(plot)
    expectDraws(plotComposition(spe, "sample_id", by = "type"))
    expectRefusal(domainComposition(spe, by = "total"), "no labels")
})
