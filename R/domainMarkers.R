#' Find the features that mark each domain
#'
#' Ranks the genes, proteins and peaks of each modality by how much higher they
#' are in a domain than in the others, with `scran::scoreMarkers()`.
#'
#' @inheritParams plotDomains
#' @param top Integer scalar, the number of markers to keep for each domain and
#'   modality, or `Inf` for every feature.
#' @param maxUncertainty Numeric scalar. Cells with a higher uncertainty are
#'   left out; lowering it sharpens the contrasts but leaves fewer cells.
#' @param assay The counts or log-normalised values to use, as in [baysc()].
#' @param sample The name of a column of `x`, or a label for each cell; by
#'   default the object's own samples. Domains are compared within each sample,
#'   so that batch effects do not pass for markers.
#'
#' @details
#' Counts are divided by a size factor (the cell's total; for protein, its
#' geometric mean) and logged to base 2. Empty cells and domains of one cell are
#' left out. Two domains that never share a sample are not compared.
#'
#' There are no p-values: the domains were found in the same data, which would
#' make them meaningless.
#'
#' @return A data frame ordered by modality, domain and rank, with the columns
#'   * `modality`, `domain` and `feature` (the row name, or else the row
#'     number);
#'   * `rank`, by decreasing `effect`;
#'   * `effect` (Cohen's d), `auc` and `logFC`, each the mean over comparisons
#'     with every other domain;
#'   * `mean`, the mean log value in the domain;
#'   * `detected` and `detectedElsewhere`, the share of cells with a value above
#'     0 in the domain, and its mean over the other domains.
#'
#' @seealso [plotMarkers()] to draw them.
#'
#' @examplesIf requireNamespace("scran", quietly = TRUE)
#' spe <- baysc(simulateTissue(cells = 300, domains = 3, features = 60))
#' domainMarkers(spe, top = 2, maxUncertainty = 0.2)
#' @export
domainMarkers <- function(x, top = 10L, maxUncertainty = 1, labels = NULL,
                          name = "baysc", assay = NULL, sample = NULL) {
    if (!identical(top, Inf)) {
        top <- .checkCount(top, "top")
    }
    domain <- .readDomains(x, labels, name)
    if (.checkPositive(maxUncertainty, "maxUncertainty", zero = TRUE) < 1) {
        domain[which(.readResult(x, name)$uncertainty > maxUncertainty)] <- NA
    }
    modalities <- .readModalities(x, assay)
    sample <- .readSamples(.container(x), sample)
    if (!requireNamespace("scran", quietly = TRUE)) {
        .abort("Markers need scran; run BiocManager::install(\"scran\").")
    }

    tables <- Map(function(modality, label) {
        table <- .scoreModality(modality, domain, sample)
        cbind(modality = label, table[table$rank <= top, ])
    }, modalities, names(modalities))
    markers <- do.call(rbind, unname(tables))
    markers$modality <- factor(markers$modality, names(modalities))
    rownames(markers) <- NULL
    markers
}

.scoreModality <- function(modality, domain, sample) {
    cells <- .comparableCells(modality, domain)
    block <- .usedGroups(sample, cells, "sample")
    if (all(colSums(table(domain[cells], block) > 1L) < 2L)) {
        .abort(
            "The domains share no sample, so they cannot be told from batch ",
            "effects; give every cell the same 'sample' to compare them anyway."
        )
    }
    scores <- scran::scoreMarkers(
        .logValues(modality, cells), droplevels(domain[cells]),
        block = if (nlevels(block) > 1L) block
    )
    features <- as.character(
        if (is.null(modality$features)) modality$rows else modality$features
    )
    do.call(rbind, unname(Map(function(score, level) {
        table <- data.frame(
            domain = factor(level, levels(domain)), feature = features,
            rank = rank(-score$mean.logFC.cohen, ties.method = "first"),
            effect = score$mean.logFC.cohen, auc = score$mean.AUC,
            logFC = score$self.average - score$other.average,
            mean = score$self.average, detected = score$self.detected,
            detectedElsewhere = score$other.detected, row.names = NULL
        )
        table[order(-table$effect, na.last = NA), ]
    }, as.list(scores), names(scores))))
}

.comparableCells <- function(modality, domain) {
    cells <- which(!is.na(domain))
    if (length(cells) > 0L) {
        # The scan also refuses negative, missing and infinite values.
        counts <- .openCounts(modality, cells)
        size <- .scanCounts(counts, gl(1L, length(cells)), 1L, most = 0)$size
        cells <- cells[size > 0]
    }
    kept <- tabulate(domain[cells], nlevels(domain)) > 1L
    if (sum(kept) < 2L) {
        .abort(
            "Markers need two domains with at least two cells each that have ",
            "values in ", modality$source, "; fit more domains, or raise ",
            "'maxUncertainty'."
        )
    }
    cells[kept[domain[cells]]]
}

.logValues <- function(modality, cells) {
    values <- modality$data[modality$rows, cells, drop = FALSE]
    dimnames(values) <- list(NULL, NULL)
    if (modality$logged) {
        return(values)
    }
    # A few abundant proteins would dominate a total.
    size <- if (modality$kind == "adt") {
        expm1(DelayedArray::colMeans(log1p(values)))
    } else {
        DelayedArray::colSums(values)
    }
    scuttle::normalizeCounts(values, size.factors = size)
}
