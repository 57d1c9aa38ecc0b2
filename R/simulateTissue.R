#' Simulate a tissue with known domains
#'
#' Makes one or more sections whose cells fall into known domains, with counts
#' for any mix of RNA, protein and chromatin accessibility.
#'
#' @param cells Integer scalar, the number of cells or spots in each sample.
#' @param domains Integer scalar, the number of domains. Ignored when `pattern`
#'   is a function.
#' @param pattern String naming the arrangement of the domains:
#'   * `"organ"`: folded outer layers around a core with round nuclei, in a
#'     lobed outline. The other patterns fill a square.
#'   * `"layers"`: wavy bands of equal size.
#'   * `"patches"`: compact regions.
#'   * `"islands"`: bands, with the last domain spread over 16 small discs.
#'   * `"random"`: no spatial pattern.
#'
#'   Or a function of the vectors `x` and `y` that returns each cell's domain.
#'   It is called once for each sample, and is given the sample's number if it
#'   has an argument named `sample`.
#' @param layout String, where the cells lie: on a `"hexagonal"` or `"square"`
#'   lattice, or `"scattered"` at random.
#' @param modalities Character vector with any of `"RNA"`, `"ADT"` and
#'   `"ATAC"`. The first is the main experiment and the others are alternative
#'   experiments.
#' @param features Numeric vector, the number of features: one for all
#'   modalities, one for each, or named by modality. The defaults are 300 (RNA),
#'   30 (ADT) and 1,000 (ATAC).
#' @param depth Numeric vector like `features`, the mean total count of a cell.
#'   The defaults are 1,000 (RNA and ADT) and 400 (ATAC).
#' @param signal Numeric vector like `features`, the mean natural-log fold
#'   change of a domain's markers. Raising it makes the domains easier to tell
#'   apart; 0 gives pure noise.
#' @param profiles List named by modality, saying which domains a modality can
#'   tell apart. Each element has one value for each domain, and domains with
#'   the same value look alike; a single value makes all of them look alike. By
#'   default every modality tells all domains apart.
#' @param samples Integer scalar, the number of sections. Their coordinates
#'   overlap.
#' @param batch Numeric scalar, the standard deviation of the natural-log factor
#'   by which each sample scales each feature. 0 gives no batch effect.
#'
#' @details
#' Counts are Poisson, with log-normal feature abundances and library sizes.
#' Half of the features are markers, each raised in one profile. Time and memory
#' grow with the number of non-zero counts, not with the size of the matrix.
#' Call [set.seed()] first for a reproducible tissue.
#'
#' @return A [SpatialExperiment::SpatialExperiment] with sparse `counts`,
#'   coordinates in the unit square, and the true domains in the factor
#'   `domain`. In each modality's `rowData`, `marks` is the profile (by default,
#'   the domain) in which a feature is raised, or `NA`.
#'
#' @examples
#' spe <- simulateTissue()
#' table(spe$domain)
#'
#' # Only both modalities together tell all three domains apart.
#' simulateTissue(
#'     cells = 400, domains = 3, modalities = c("RNA", "ADT"),
#'     profiles = list(RNA = c(1, 1, 2), ADT = c(1, 2, 2))
#' )
#'
#' # A disc that only the second sample has.
#' disc <- function(x, y, sample) sample == 2 & x^2 + y^2 < 0.25
#' spe <- simulateTissue(cells = 400, pattern = disc, samples = 2, batch = 0.3)
#' table(spe$domain, spe$sample_id)
#' @export
simulateTissue <- function(cells = 2500L, domains = 6L, pattern = "organ",
                           layout = c("hexagonal", "square", "scattered"),
                           modalities = "RNA", features = NULL, depth = NULL,
                           signal = 1, profiles = NULL, samples = 1L,
                           batch = 0) {
    cells <- .checkCount(cells, "cells", least = 2L)
    samples <- .checkCount(
        samples, "samples",
        most = .Machine$integer.max %/% cells
    )
    batch <- .checkPositive(batch, "batch", zero = TRUE)
    layout <- .checkChoice(
        layout, "layout", c("hexagonal", "square", "scattered")
    )
    if (!is.function(pattern)) {
        pattern <- .checkChoice(pattern, "pattern", names(.tissuePatterns()))
        domains <- .checkCount(domains, "domains", most = cells)
    }
    settings <- .countSettings(modalities, features, depth, signal, profiles)

    tissue <- do.call(rbind, lapply(seq_len(samples), function(sample) {
        .simulateSection(cells, domains, pattern, layout, sample)
    }))
    domain <- factor(tissue$domain)
    experiments <- lapply(
        settings, .simulateModality,
        domain = domain, sample = tissue$sample, batch = batch
    )
    spe <- SpatialExperiment::SpatialExperiment(
        assays = SummarizedExperiment::assays(experiments[[1L]]),
        rowData = SummarizedExperiment::rowData(experiments[[1L]]),
        colData = S4Vectors::DataFrame(
            domain = domain, sample_id = paste0("sample", tissue$sample)
        ),
        spatialCoords = cbind(x = tissue$x, y = tissue$y),
        altExps = experiments[-1L]
    )
    SingleCellExperiment::mainExpName(spe) <- modalities[[1L]]
    spe
}
