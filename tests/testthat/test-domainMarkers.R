set.seed(1)
tissue <- withTruthAsResult(
    simulateTissue(240, 3, modalities = c("RNA", "ADT"), features = 30),
    uncertainty = c(0, 0, 0.6)
)
counts <- SummarizedExperiment::assay(tissue)

# The simulated domain of each marker; features mark the domains in turn.
marked <- function(markers) {
    row <- as.integer(sub("^[a-z]+", "", markers$feature))
    SummarizedExperiment::rowData(tissue)$marks[row]
}

test_that("the simulated markers of every modality come first", {
    markers <- domainMarkers(tissue, top = 3)
    expect_identical(markers$modality, gl(2, 9, labels = c("RNA", "ADT")))
    expect_identical(markers$rank, rep(1:3, 6L))
    expect_identical(marked(markers), as.character(markers$domain))
})

test_that("the effect is Cohen's d of the log-normalised values", {
    inner <- tissue$domain == 3
    best <- domainMarkers(tissue, 1, labels = inner, assay = "RNA")[2L, ]
    size <- Matrix::colSums(counts)
    value <- log2(1 + counts[best$feature, ] / size * mean(size))
    gap <- mean(value[inner]) - mean(value[!inner])
    expect_equal(best$logFC, gap)
    expect_equal(best$effect, gap / sqrt(mean(tapply(value, inner, var))))
})

# Here, because the scran of Bioconductor 3.16 fails once terra is loaded.
test_that("the scores are scran's, with and without samples", {
    skip_if_not_installed("scran")
    set.seed(1)
    spe <- simulateTissue(120, 3, features = 25, samples = 2, batch = 0.5)
    counts <- SummarizedExperiment::assay(spe)
    size <- Matrix::colSums(counts)
    logged <- log2(1 + sweep(as.matrix(counts), 2L, size / mean(size), "/"))
    for (sample in list(NULL, spe$sample_id)) {
        found <- domainMarkers(counts, Inf, 1, spe$domain, sample = sample)
        scored <- suppressWarnings(
            scran::scoreMarkers(logged, spe$domain, block = sample)
        )
        for (own in split(found, found$domain)) {
            theirs <- scored[[as.character(own$domain[[1L]])]][own$feature, ]
            same <- function(a, b) expect_equal(a, unname(b), tolerance = 1e-5)
            same(own$effect, theirs$mean.logFC.cohen)
            # Rounding decides whether 2 / 100 ties with 4 / 200.
            expect_lt(max(abs(own$auc - theirs$mean.AUC)), 1e-3)
            same(own$logFC, theirs$self.average - theirs$other.average)
            if (is.null(sample)) {
                same(own$mean, theirs$self.average)
                same(own$detected, theirs$self.detected)
            }
        }
        # Its means are as in the first sample, and ours as in the average one.
        cells <- data.frame(domain = factor(spe$domain), sample = spe$sample_id)
        terms <- if (is.null(sample)) ~domain else ~ domain + sample
        design <- function(cells) stats::model.matrix(terms, cells)
        effects <- qr.coef(qr(design(cells)), t(logged))
        cells$domain[] <- "1"
        first <- found[found$domain == "1", ]
        expected <- colMeans(design(cells) %*% effects)[first$feature]
        expect_equal(first$mean, unname(expected), tolerance = 1e-5)
    }
})

test_that("uncertain, unlabelled and empty cells are left out", {
    sure <- tissue$baysc_uncertainty == 0
    clean <- domainMarkers(tissue[, sure], assay = "RNA")
    expect_equal(domainMarkers(tissue, 10, 0.5, assay = "RNA"), clean)
    labels <- replace(tissue$domain, !sure, NA)
    expect_equal(domainMarkers(tissue, labels = labels, assay = "RNA"), clean)
    counts[, !sure] <- 0
    expect_equal(domainMarkers(counts, labels = tissue$domain), clean)
})

test_that("dense, delayed and unnamed matrices give the same markers", {
    markers <- function(x) domainMarkers(list(ADT = x), labels = tissue$domain)
    expected <- markers(counts)
    expect_equal(markers(DelayedArray::DelayedArray(counts)), expected)
    expected$feature <- sub("gene", "", expected$feature)
    expect_equal(markers(unname(as.matrix(counts))), expected)
})

test_that("a batch effect does not pass for the markers of a private domain", {
    set.seed(2)
    private <- function(x, y, sample) {
        ifelse(sample == 2 & x < 0.4, 3, 1 + (y < 0.5))
    }
    spe <- simulateTissue(
        150,
        pattern = private, features = 30, samples = 2, batch = 1
    )
    markers <- domainMarkers(spe, 2, labels = "domain")
    expect_identical(marked(markers), rep(c("1", "2", "3"), each = 2L))
})

test_that("no domain is dropped, or compared across samples, in silence", {
    own <- ifelse(tissue$domain == 3, "b", "a")
    expect_warning(
        markers <- domainMarkers(tissue, 1, assay = "RNA", sample = own),
        "'3' shares no sample"
    )
    expect_identical(marked(markers), c("1", "2", "3"))
    labels <- replace(as.character(tissue$domain), 1L, "lone")
    expect_warning(domainMarkers(tissue, labels = labels), "'lone' has under")
})

test_that("symbols stand beside the identifiers, and in the plot", {
    symbols <- c(NA, paste0("Sym", 2:30))
    SummarizedExperiment::rowData(tissue)$gene_name <- symbols
    markers <- domainMarkers(tissue, Inf, assay = "RNA")
    row <- match(markers$feature, rownames(tissue))
    expect_identical(markers$symbol, c("gene1", symbols[-1L])[row])
    plot <- ggplot2::ggplot_build(plotMarkers(tissue, 2, assay = "RNA"))
    axes <- plot$layout$panel_params[[1L]]
    shown <- unlist(c(axes$x$get_labels(), axes$y$get_labels()))
    expect_true(all(markers$symbol[markers$rank <= 2L] %in% shown))
})

test_that("white matter shows myelin genes", {
    skipUnlessLong()
    markers <- domainMarkers(readSection("dlpfc_151673"), 3, labels = "label")
    plp1AndMbp <- c("ENSG00000123560", "ENSG00000197971")
    expect_true(all(plp1AndMbp %in% markers$feature[markers$domain == "WM"]))
})

test_that("bad input is named", {
    refused <- function(text, ...) {
        expect_error(domainMarkers(...), text, class = "bayscError")
    }
    refused("'top'", tissue, top = 0)
    refused("'maxUncertainty'", tissue, maxUncertainty = -1)
    refused("two domains", tissue, labels = rep(1, 240))
    refused("share no sample", tissue, sample = "domain")
    counts[2L, 3L] <- -1
    refused("negative", counts, labels = tissue$domain)
})

test_that("markers do not depend on the order of the samples", {
    spe <- withr::with_seed(
        1L, simulateTissue(200L, 3L, samples = 3L, batch = 0.3)
    )
    spe <- fitDefault(spe)
    expect_equal(
        domainMarkers(spe[, 600:1]), domainMarkers(spe), tolerance = 1e-5
    )
})

test_that("the markers of cell types are the enriched types", {
    withr::local_seed(1L)
    cells <- data.frame(x = runif(1500L), y = runif(1500L))
    cells$type <- ifelse(
        runif(1500L) < ifelse(cells$x < 0.3, 0.8, 0.1), "B", "T"
    )
    for (types in list("type", cells$type)) {
        fitted <- fitDefault(cells, cellTypes = types)
        markers <- domainMarkers(fitted, top = 1L)
        expect_identical(markers$feature, c("T", "B"))
        shares <- tapply(cells$type == "B", fitted$baysc_domain, mean)
        expect_equal(markers$mean[[2L]], shares[[2L]], tolerance = 1e-4)
        expect_s3_class(plotMarkers(fitted), "ggplot")
    }
})
