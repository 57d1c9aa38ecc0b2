#' Find the features that mark each domain
#'
#' Ranks the genes, proteins and peaks of each modality by how much higher they
#' are in a domain than in the others. For a fit of cell types alone, it ranks
#' the types, and `mean` is a type's share of the domain.
#'
#' @inheritParams plotDomains
#' @param top Integer scalar, the number of markers to keep for each domain and
#'   modality, or `Inf` for every feature.
#' @param maxUncertainty Numeric scalar. Cells with a higher uncertainty are
#'   left out; lowering it sharpens the contrasts but leaves fewer cells.
#' @param assay The counts or log-normalised values to use, as in [baysc()]. By
#'   default, those of the fit.
#' @inheritParams baysc
#' @param BPPARAM For a result of [bayscFiles()], the workers that read its
#'   files. They return about 60 million values, from cells of every domain in
#'   every sample.
#' @param sample The name of a column of `x`, or a label for each cell; by
#'   default the samples of the fit or of the object. Domains are compared
#'   within each sample, so that batch effects do not pass for markers.
#'
#' @details
#' Counts are divided by a size factor (the cell's total; for protein, its
#' geometric mean) and logged to base 2. The statistics are those of
#' `scran::scoreMarkers()` with the samples as blocks, computed from the sparse
#' counts. Empty cells are left out, and two domains that never share a sample
#' are not compared.
#'
#' Features that are NA throughout a sample are left out. A domain that shares
#' no sample with any other is compared across samples, and
#' one with under two usable cells is left out. Both draw a warning.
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
#'   * `mean`, the mean log value in the domain, as in an average sample;
#'   * `detected` and `detectedElsewhere`, the share of cells with a value above
#'     0 in the domain, and its mean over the other domains;
#'   * `symbol`, the gene symbol, if the object has a column of them.
#'
#' @seealso [plotMarkers()] to draw them.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 300, domains = 3, features = 60))
#' domainMarkers(spe, top = 2, maxUncertainty = 0.2)
#' @export
domainMarkers <- function(x, top = 10L, maxUncertainty = 1, labels = NULL,
                          name = "baysc", assay = NULL, sample = NULL,
                          threads = NULL, BPPARAM = NULL) {
    if (!identical(top, Inf)) {
        top <- .checkCount(top, "top")
    }
    cells <- .markerCells(
        x, maxUncertainty, labels, name, assay, sample, threads, BPPARAM
    )
    tables <- lapply(
        cells$modalities(), .withoutBlanks, seq_along(cells$sample),
        list(cells$sample), function(shared) {
            .markerTable(shared, cells$domain, cells$sample, top, cells$threads)
        }
    )
    .warnOfMarkers(tables, cells$present)
    markers <- do.call(rbind, unname(Map(
        cbind,
        modality = names(tables), tables, row.names = list(NULL)
    )))
    markers$modality <- factor(markers$modality, names(tables))
    markers$row <- NULL
    if (identical(markers$symbol, markers$feature)) {
        markers$symbol <- NULL
    }
    markers
}

# The 'domain' and 'sample' of the cells in some 'rows', a function that gives
# their 'modalities', and the domains that are 'present'.
.markerCells <- function(x, maxUncertainty = 1, labels = NULL, name = "baysc",
                         assay = NULL, sample = NULL, threads = NULL,
                         BPPARAM = NULL) {
    container <- .container(x)
    threads <- .checkThreads(threads, container$n)
    domain <- .readDomains(container, labels, name)
    present <- levels(domain)[tabulate(domain, nlevels(domain)) > 0L]
    if (.checkPositive(maxUncertainty, "maxUncertainty", zero = TRUE) < 1) {
        uncertainty <- container$columns[[.resultColumns(name)[[2L]]]]
        if (is.null(uncertainty)) {
            uncertainty <- .readResult(container, name)$uncertainty
        }
        domain[which(uncertainty > maxUncertainty)] <- NA
    }
    sample <- .cohortSamples(container, sample, name)
    read <- if (is.null(container$files)) {
        list(rows = TRUE)
    } else {
        .markerSample(container, domain, sample, name, assay, BPPARAM)
    }
    list(
        container = container, name = name, rows = read$rows,
        domain = domain[read$rows], sample = sample[read$rows],
        present = present, threads = threads, modalities = function() {
            if (is.null(read$modalities)) {
                .markerModalities(container, name, assay)
            } else {
                read$modalities
            }
        }
    )
}

# The cell types, if there is nothing else.
.markerModalities <- function(container, name, assay) {
    arguments <- .fittedArguments(container, name)
    types <- if (is.null(assay) && !.hasFeatures(container)) {
        .fittedArgument(container, arguments, "cellTypes")
    }
    if (!is.null(types)) {
        return(list(cellTypes = .asFeatures(.readCellTypes(container, types))))
    }
    assay <- .fittedAssay(container, arguments, assay)
    .inform(
        is.null(assay) && !is.null(arguments$sources),
        "'x' no longer has the fit's assay, so its default one is used."
    )
    .readModalities(container, assay)
}

# Cell types are features that are 0 or 1.
.asFeatures <- function(modality) {
    if (is.null(modality$levels)) {
        return(modality)
    }
    list(
        kind = "rna", rows = seq_along(modality$levels),
        data = Matrix::sparseMatrix(
            modality$codes[modality$codes > 0L], which(modality$codes > 0L),
            x = 1, dims = lengths(modality[c("levels", "codes")])
        ),
        features = modality$levels, logged = TRUE, source = modality$source,
        types = TRUE
    )
}

# Attributes name the domains that were 'compared', and those that were 'alone'
# in their samples.
.markerTable <- function(modality, domain, sample, top, threads) {
    cells <- which(!is.na(domain))
    rank <- function(sample) {
        .rankMarkers(modality, cells, domain, sample, top, threads)
    }
    table <- rank(sample)
    alone <- attr(table, "alone")
    compared <- c(attr(table, "compared"), alone)
    if (length(alone)) {
        across <- rank(.asGroups(NULL, length(domain)))
        table <- rbind(table, across[across$domain %in% alone, ])
        table <- table[order(table$domain), ]
    }
    if (isTRUE(modality$types)) {
        table$mean <- table$detected
        table$logFC <- log2(
            (table$detected + 1e-3) / (table$detectedElsewhere + 1e-3)
        )
    }
    structure(table, alone = alone, compared = compared)
}

# Cells that cannot be compared are dropped.
.rankMarkers <- function(modality, cells, domain, sample, top, threads) {
    groups <- .comparableDomains(domain[cells], modality)
    block <- .usedGroups(sample, cells, "sample")
    counts <- .markerCounts(modality, cells, block, threads)
    held <- .crossCounts(groups, block, counts$filled)
    several <- held > 1L
    compared <- rowSums(several[, colSums(several) > 1L, drop = FALSE]) > 0L
    alone <- levels(groups)[!compared & rowSums(held) > 1L]
    if (!any(compared) && length(alone) > 1L) {
        .abort(
            "The domains share no sample, so they cannot be told from batch ",
            "effects; give every cell the same 'sample' to compare them anyway."
        )
    }
    kept <- counts$filled & compared[groups]
    groups <- .comparableDomains(groups[kept], modality)
    counts <- .markerCountsAmong(counts, kept)
    scores <- .markerScores(counts, groups, counts$groups, threads)
    if (isTRUE(modality$types)) {
        # Of few types, the leading ones would include some that a domain lacks.
        scores$effect[scores$effect <= 0] <- NA
    }
    domains <- factor(levels(groups), levels(domain))
    structure(
        .topMarkers(scores, modality, domains, top),
        alone = alone, compared = levels(groups)[tabulate(groups) > 1L]
    )
}

.comparableDomains <- function(domain, modality) {
    groups <- .asGroups(domain)
    if (sum(tabulate(groups) > 1L) < 2L) {
        .abort(
            "Markers need two domains with at least two cells each that have ",
            "values in ", modality$source, "; fit more domains, or raise ",
            "'maxUncertainty'."
        )
    }
    groups
}

.topMarkers <- function(scores, modality, domains, top) {
    best <- lapply(seq_along(domains), function(row) {
        utils::head(order(-scores$effect[row, ], na.last = NA), top)
    })
    at <- cbind(rep(seq_along(domains), lengths(best)), unlist(best))
    features <- as.character(
        if (is.null(modality$features)) modality$rows else modality$features
    )[at[, 2L]]
    symbols <- c(modality$symbols, NA_character_)[at[, 2L]]
    elsewhere <- function(values) (scores$others %*% values)[at]
    data.frame(
        domain = domains[at[, 1L]], feature = features,
        rank = sequence(lengths(best)), effect = scores$effect[at],
        auc = scores$auc[at], logFC = scores$mean[at] - elsewhere(scores$mean),
        mean = scores$mean[at], detected = scores$detected[at],
        detectedElsewhere = elsewhere(scores$detected),
        symbol = ifelse(symbols %in% c(NA, ""), features, symbols),
        row = modality$rows[at[, 2L]]
    )
}

.warnOfMarkers <- function(tables, present) {
    alone <- unique(unlist(lapply(tables, attr, "alone")))
    if (length(alone)) {
        .warn(
            "The domain ", .quoted(alone), " shares no sample with any other, ",
            "so it was compared across samples, and its markers may be batch ",
            "effects."
        )
    }
    missing <- lapply(tables, function(table) {
        setdiff(present, attr(table, "compared"))
    })
    if (any(lengths(missing) > 0L)) {
        .warn(
            "The domain ", .quoted(unique(unlist(missing))), " has under two ",
            "cells with values, or within 'maxUncertainty', so it has no ",
            toString(names(tables)[lengths(missing) > 0L]), " markers."
        )
    }
}
