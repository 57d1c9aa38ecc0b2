# From each kind of input to domains, against its clean form.

tissue <- withr::with_seed(1L, simulateTissue(
    cells = 200L, domains = 3L, features = c(60L, 20L),
    modalities = c("RNA", "ADT")
))
rna <- SingleCellExperiment::counts(tissue)
adt <- SingleCellExperiment::counts(SingleCellExperiment::altExp(tissue))
positions <- SpatialExperiment::spatialCoords(tissue)

fitted <- function(x, ...) {
    withr::with_seed(1L, baysc(x, k = 3L, verbose = FALSE, ...))
}
domainsOf <- function(x, ...) unname(fitted(x, ...)$baysc_domain)
clean <- fitted(tissue)

test_that("every container gives the same domains", {
    both <- list(RNA = rna, ADT = adt)
    expect_identical(domainsOf(both, coords = positions), clean$baysc_domain)

    sce <- toySce(
        rna,
        altExps = list(protein = toySce(adt)), colData = data.frame(positions)
    )
    expect_identical(domainsOf(sce), clean$baysc_domain)

    control <- rna[1L, , drop = FALSE]
    mixed <- toySpe(rbind(adt, control, rna), positions)
    SummarizedExperiment::rowData(mixed)$Type <- rep(
        c("Antibody Capture", "Negative Control Probe", "Gene Expression"),
        c(nrow(adt), 1L, nrow(rna))
    )
    expect_identical(domainsOf(mixed), clean$baysc_domain)

    skip_if_not_installed("SeuratObject")
    # Seurat warns as it rewrites names with underscores.
    seurat <- suppressWarnings(SeuratObject::CreateSeuratObject(rna))
    seurat[["ADT"]] <- suppressWarnings(SeuratObject::CreateAssayObject(adt))
    expect_identical(domainsOf(seurat, coords = positions), clean$baysc_domain)
})

test_that("the frame of the coordinates does not matter", {
    turned <- positions %*% matrix(c(0.6, 0.8, -0.8, 0.6), 2L)
    for (coords in list(turned * 1e-6, turned + 1e8, cbind(positions, 3))) {
        expect_identical(domainsOf(tissue, coords = coords), clean$baysc_domain)
    }
})

test_that("cells outside the tissue get NA and change nothing", {
    extra <- tissue[, c(1:3, seq_len(ncol(tissue)))]
    extra$in_tissue <- seq_len(ncol(extra)) > 2L
    SpatialExperiment::spatialCoords(extra)[3L, 1L] <- NA
    expect_identical(
        domainsOf(extra),
        clean$baysc_domain[c(NA, NA, NA, seq_len(ncol(tissue)))]
    )
})

test_that("a fit follows its cells, and refuses those of another fit", {
    picked <- c(150L, 3L, 77L)
    expect_identical(
        domainAffinity(bayscFit(clean[1:5, picked])),
        domainAffinity(bayscFit(clean))[picked, ]
    )
    other <- tissue
    other$sample_id <- "other"
    both <- joined(clean, fitted(other))
    expectRefusal(bayscFit(both), "combines separate fits")
    expect_identical(bayscFit(both[, seq_len(ncol(tissue))]), bayscFit(clean))
})

test_that("a misspelt argument is an error", {
    expectRefusal(baysc(tissue, cords = positions), "'cords'")
})
