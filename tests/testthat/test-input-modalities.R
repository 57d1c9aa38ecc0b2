kinds <- function(...) vapply(.readModalities(...), `[[`, "", "kind")

test_that("alternative experiments join in by their names", {
    other <- toySce(toyCounts(5L))
    spe <- toySpe(altExps = list(
        NegControlProbe = other, `Antibody Capture` = other, ERCC = other,
        peaks = other, protein_isotype = other
    ))
    expect_identical(kinds(spe), c(RNA = "rna", ADT = "adt", ATAC = "atac"))
    expect_identical(kinds(spe, c(ATAC = "counts")), c(ATAC = "atac"))
    expect_identical(kinds(spe, c("RNA", "ERCC")), c(RNA = "rna", ERCC = "rna"))
    expect_identical(nrow(.readModalities(spe, "ADT")$ADT$data), 5L)
})

test_that("any modality can be the main experiment", {
    spe <- toySpe()
    expect_identical(kinds(spe, c(ADT = "counts")), c(ADT = "adt"))
    SingleCellExperiment::mainExpName(spe) <- "ATAC"
    expect_identical(kinds(spe), c(ATAC = "atac"))
    expectRefusal(kinds(spe, c(ADT = "counts")), "'ADT', which 'x' lacks")
    SingleCellExperiment::altExp(spe, "RNA") <- toySce()
    expect_identical(kinds(spe), c(ATAC = "atac", RNA = "rna"))
})

test_that("feature types come from the usual column, not one like it", {
    types <- rep(c("Gene Expression", "Antibody Capture"), c(15L, 5L))
    for (columns in list(c("type", "Type"), c("TYPE", "feature_type"))) {
        spe <- toySpe(toyCounts())
        SummarizedExperiment::rowData(spe)[[columns[[1L]]]] <- "gene"
        SummarizedExperiment::rowData(spe)[[columns[[2L]]]] <- types
        expect_identical(.readModalities(spe)$ADT$rows, 16:20)
    }
})

test_that("a mixed 10x matrix is split, without its controls", {
    counts <- toyCounts()
    rownames(counts)[1:3] <- c("NegControlProbe_00042", "Blank-7", "BLNK")
    spe <- toySpe(counts)
    SummarizedExperiment::rowData(spe)$Type <- rep(
        c("Gene Expression", "Peaks", "Negative Control Codeword",
            "Antibody Capture"),
        each = 5L
    )
    modalities <- .readModalities(spe)
    expect_identical(
        lapply(modalities, `[[`, "rows"),
        list(RNA = 3:5, ADT = 16:20, ATAC = 6:10)
    )
    expect_identical(modalities$RNA$features, c("BLNK", "g4", "g5"))
    expect_identical(.readModalities(spe, c(ADT = "counts"))$ADT$rows, 16:20)
    expectRefusal(kinds(spe[1:2, ]), "no features other than controls")
})

test_that("assays are chosen by name", {
    spe <- toySpe(altExps = list(ADT = toySce(toyCounts(5L))))
    SingleCellExperiment::logcounts(spe) <- log1p(toyCounts())
    for (assay in list("logcounts", c(RNA = "logcounts", ADT = "counts"))) {
        logged <- vapply(.readModalities(spe, assay), `[[`, NA, "logged")
        expect_identical(logged, c(RNA = TRUE, ADT = FALSE))
    }
    expectRefusal(kinds(spe, "%d'"), "no assay '%d''.*'counts', 'logcounts'")
    expectRefusal(kinds(spe, c("counts", "logcounts")), "modality's name")
    expectRefusal(kinds(spe, c(RNA = "counts", rna = "counts")), "twice")
    expectRefusal(kinds(spe, 1), "'assay' must be")
})

test_that("embeddings replace the counts", {
    scores <- matrix(1:72, 36L)
    spe <- toySpe(reducedDims = list(PCA = scores, LSI = scores[, 2:1]))
    modalities <- .readModalities(spe, dimred = c(RNA = "PCA", "LSI"))
    expect_named(modalities, c("RNA", "LSI"))
    expect_identical(modalities$RNA$data, scores + 0)
    expect_identical(modalities$LSI$data, scores[, 2:1] + 0)
    expectRefusal(kinds(spe, dimred = "pca"), "choose from 'PCA', 'LSI'")
    expect_identical(
        kinds(spe, "counts", "PCA"), c(RNA = "rna", PCA = "embedding")
    )

    SingleCellExperiment::reducedDim(spe, "PCA")[4L, 1L] <- NA
    expectRefusal(quietInput(spe, dimred = "PCA"), "the first being cell 4")
    spe$in_tissue <- seq_len(36L) != 4L
    expect_false(anyNA(quietInput(spe, dimred = "PCA")$modalities$PCA$data))
})

test_that("genes are found when controls are the main experiment", {
    x <- toySpe(toyCounts(prefix = "DeprecatedCodeword_"))
    genes <- list("Gene Expression" = toySce(toyCounts(seed = 2L)))
    SingleCellExperiment::altExps(x) <- genes
    modalities <- quietInput(x)$modalities
    expect_named(modalities, "RNA")
    expect_identical(modalities$RNA$data, toyCounts(seed = 2L))
})

test_that("metabolites are a kind of their own, by name or by their masses", {
    spe <- withr::with_seed(1L, simulateTissue(200L, 3L, features = 40L))
    ions <- withr::with_seed(1L, log1p(
        as.matrix(SummarizedExperiment::assay(spe)) + runif(8000L)
    ))
    SingleCellExperiment::altExp(spe, "MALDI") <-
        SingleCellExperiment::SingleCellExperiment(list(counts = ions))
    expect_silent(found <- .readModalities(spe))
    expect_named(found, c("RNA", "Metabolite"))
    expect_false(found$Metabolite$logged)

    expect_false(expect_silent(.readModalities(ions))$RNA$logged)
    expect_silent(.readModalities(ions, c(Metabolite = "counts")))
    rownames(ions) <- paste0("mz-", 401:440, ".125")
    xy <- SpatialExperiment::spatialCoords(spe)
    expect_silent(fitted <- fitDefault(ions, coords = xy))
    expect_named(modalityWeights(bayscFit(fitted)), "Metabolite")
    expectRecovered(fitted, spe$domain)
    expect_named(.readModalities(100 * ions, c(RNA = "counts")), "RNA")
})

test_that("every measured experiment is fitted, and the others are named", {
    other <- function(seed) toySce(toyCounts(seed = seed, prefix = seed))
    x <- toySpe(altExps = list(
        lipids_pos = other(2L), lipids_neg = other(3L), Xenium = other(4L),
        copy = toySce(), Excited = other(5L)
    ))
    expect_named(
        quietInput(x)$modalities, c("RNA", "Metabolite", "lipids_neg", "Xenium")
    )
    said <- capture_messages(.readInput(x))
    expect_match(said, "Leaving out 'copy', 'Excited'", all = FALSE)
})
