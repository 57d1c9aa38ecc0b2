#' Test which domains differ in abundance between conditions
#'
#' Compares each domain's share of the cells between groups of samples, with the
#' sample, not the cell, as the replicate.
#'
#' @inheritParams domainComposition
#' @param condition String naming a column of `x`, or a value for each cell. It
#'   must be the same within a sample. The reference is a factor's first level,
#'   or the first text in alphabetical order. Numbers are tested as a trend.
#' @param covariates Character vector naming columns of `x` to adjust for, such
#'   as age or processing run. Each must be the same within a sample.
#' @param subject Like `condition`, the patient or animal of each sample. Its
#'   samples of one condition are pooled, as they are no true replicates. If
#'   some subjects have several conditions, the test is paired, and only those
#'   subjects inform it.
#' @param contrast Character vector of two conditions to compare, the reference
#'   first. By default, all are compared at once.
#'
#' @details
#' The shares are put on the arcsine square root scale, where their variances
#' are alike, and tested with limma's moderated t or F statistic.
#'
#' Shares sum to 1, so a domain that grows makes the others shrink. To ask
#' whether those changed among themselves, leave its cells out of `x`. Fit all
#' samples together first, and heed any warning of [baysc()] about batches: a
#' batch effect that follows the condition can pass for a domain.
#'
#' @return A data frame with a row for each domain that has cells:
#'   * `domain`;
#'   * `logFC`, the base-2 logarithm of the fold change in its share, from the
#'     reference. With more than two conditions it is the largest such change,
#'     and for numbers the change for each unit. Half a cell is added to each
#'     count of a typical sample, so that it stays finite;
#'   * `PValue`, and `FDR` by the method of Benjamini and Hochberg.
#'
#' @seealso `vignette("cohorts", "BaySC")`; [plotComposition()].
#'
#' @examples
#' grows <- function(x, y, sample) x < (sample + 2 * (sample > 3)) / 10
#' spe <- baysc(simulateTissue(cells = 200, pattern = grows, samples = 6))
#' spe$treated <- as.integer(factor(spe$sample_id)) > 3
#' compareConditions(spe, "treated")
#' @export
compareConditions <- function(x, condition, covariates = NULL, subject = NULL,
                              contrast = NULL, sample = NULL, labels = NULL,
                              name = "baysc") {
    if (missing(condition)) {
        .abort("'condition' is missing; name the column that holds it.")
    }
    cohort <- .readCohort(x, sample, labels, name)
    samples <- data.frame(condition = cohort$describe(condition, "condition"))
    if (!is.null(covariates)) {
        covariates <- unique(.checkNames(covariates, "covariates"))
        samples[paste0("covariate", seq_along(covariates))] <-
            lapply(covariates, cohort$describe, "covariates")
    }
    counts <- unclass(cohort$counts)
    counts <- counts[, colSums(counts) > 0L, drop = FALSE]
    if (ncol(counts) < 2L) {
        .abort("All cells are in one domain, so its share cannot differ.")
    }
    if (!is.null(subject)) {
        samples$subject <- factor(cohort$describe(subject, "subject"))
        key <- paste(
            as.integer(samples$subject),
            match(samples$condition, samples$condition)
        )
        counts <- rowsum(counts, key, reorder = FALSE)
        samples <- .poolSamples(samples, key)
    }
    design <- .conditionDesign(samples, contrast)

    sizes <- rowSums(counts)
    shares <- t(counts / sizes)
    moderated <- limma::eBayes(limma::lmFit(asin(sqrt(shares)), design$matrix))
    tests <- limma::topTable(moderated, design$tested, Inf, sort.by = "none")
    p <- tests$P.Value
    logs <- log2(shares + 0.5 / stats::median(sizes))
    changes <- limma::lmFit(logs, design$matrix)$coefficients
    changes <- changes[, design$tested, drop = FALSE]
    data.frame(
        domain = factor(colnames(counts), colnames(cohort$counts)),
        logFC = apply(changes, 1L, function(all) all[[which.max(abs(all))]]),
        PValue = p, FDR = stats::p.adjust(p, "BH"), row.names = NULL
    )
}

# One row for each 'key', which covariates must not vary within.
.poolSamples <- function(samples, key) {
    first <- samples[match(key, key), , drop = FALSE]
    if (!all(mapply(identical, first, samples))) {
        .abort(
            "'covariates' vary between samples of one subject and condition, ",
            "which are pooled; leave such a covariate out."
        )
    }
    samples[!duplicated(key), , drop = FALSE]
}

# The design 'matrix', and which of its columns are 'tested'.
.conditionDesign <- function(samples, contrast) {
    condition <- samples$condition
    if (length(unique(condition)) < 2L) {
        .abort(
            "'condition' is the same in all ", nrow(samples), " samples; give ",
            "one that differs, or the column of samples as 'sample'."
        )
    }
    if (!is.null(contrast)) {
        contrast <- .checkContrast(contrast, condition)
        condition <- factor(condition, union(contrast, condition))
    }
    columns <- function(values) {
        if (is.numeric(values)) {
            return(cbind(values - mean(values)))
        }
        outer(as.integer(values), seq_len(nlevels(values))[-1L], "==") + 0
    }
    if (!anyDuplicated(samples$subject)) {
        samples$subject <- NULL
    }
    others <- do.call(cbind, c(
        list(rep(1, nrow(samples))), lapply(samples[-1L], columns)
    ))
    # A covariate such as sex is already part of the subject.
    basis <- qr(others)
    others <- others[, basis$pivot[seq_len(basis$rank)], drop = FALSE]
    design <- unname(cbind(columns(condition), others))
    .requireReplicates(design, condition)
    tested <- seq_len(if (is.null(contrast)) ncol(columns(condition)) else 1L)
    list(matrix = design, tested = tested)
}

.checkContrast <- function(contrast, condition) {
    contrast <- as.character(contrast)
    known <- as.character(unique(condition))
    if (length(contrast) != 2L || anyDuplicated(contrast) ||
        !all(contrast %in% known)) {
        .abort(
            "'contrast' must be two different conditions, the reference ",
            "first; ", .choices(known)
        )
    }
    contrast
}

.requireReplicates <- function(design, condition) {
    few <- if (is.factor(condition)) names(which(table(condition) < 2L))
    if (length(few)) {
        .abort(
            "The condition ", .quoted(few), " has only one sample or subject, ",
            "and cells are no replicates; a test needs at least two samples ",
            "in each condition, and three or more are better."
        )
    }
    if (qr(design)$rank < ncol(design)) {
        .abort(
            "'condition' is confounded with 'covariates' or 'subject', so its ",
            "effect cannot be told from theirs; leave that one out."
        )
    }
    if (nrow(design) <= ncol(design)) {
        .abort(
            "There are too few samples, ", nrow(design), ", for a design with ",
            ncol(design), " terms; add samples, or drop 'covariates'."
        )
    }
}
