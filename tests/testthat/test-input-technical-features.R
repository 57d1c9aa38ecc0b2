spe <- latticeOf(threeBands)
stressed <- SpatialExperiment::spatialCoords(spe)[, 2L] > 0.7
SummarizedExperiment::assay(spe)[149:160, stressed] <-
    5L * SummarizedExperiment::assay(spe)[149:160, stressed]

test_that("mitochondrial genes make no domain unless they are asked for", {
    named <- bySymbol <- spe
    rownames(named)[149:160] <- paste0("mt-Co", 1:12)
    SummarizedExperiment::rowData(bySymbol)$Symbol <- toupper(rownames(named))
    for (x in list(named, bySymbol)) {
        expectRecovered(fitDefault(x))
        expect_match(
            capture_messages(baysc(x)), "Leaving out 12 mitochondrial",
            all = FALSE
        )
    }
    kept <- fitDefault(named, control = list(technical = TRUE))
    expect_identical(kept$baysc_domain, fitDefault(spe)$baysc_domain)
    expect_gt(nlevels(kept$baysc_domain), 3L)
})

test_that("stains and identifiers are known, and look-alikes are kept", {
    kept <- function(names, others = 10L) {
        names <- c(names, paste0("CD", seq_len(others)))
        modality <- countModality(
            matrix(1, length(names), dimnames = list(names))
        )
        utils::head(.withoutTechnical(modality, FALSE)$features, -others)
    }
    expect_length(kept(c(
        "DAPI", "Hoechst 33342", "DNA1", "DNA2", "Ir191", "ENSG00000198804",
        "ENSMUSG00000064351", "GRCh38_MT-CO1"
    )), 0L)
    ordinary <- c("MTOR", "MT2A", "Mt1", "DNAJB1", "ENSG00000198805")
    expect_identical(kept(ordinary), ordinary)
    expect_identical(kept("DNA2", 500L), "DNA2")
})

test_that("the genes numbered next to the mouse's mitochondrial ones stay", {
    numbers <- c(Pde6h = 30, "mt-Tf" = 36, "mt-Tp" = 72, Selenop = 73)
    modality <- list(rows = 1:4, features = paste0("ENSMUSG000000643", numbers))
    expect_identical(.isMitochondrial(modality), c(FALSE, TRUE, TRUE, FALSE))
})
