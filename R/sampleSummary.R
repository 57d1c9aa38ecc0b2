#' One row for each sample or patient
#'
#' Gathers what is known and measured of each sample or patient into a table for
#' other models, such as those of survival.
#'
#' @inheritParams domainInstances
#' @param by `NULL` for a row for each sample; or the names of columns of `x`,
#'   such as `"patient"` or `c("patient", "visit")`; or a label for each cell.
#'   The samples of a row are pooled.
#' @param measures Character vector of any of the measures of
#'   [compareConditions()]. By default all of them, or only `"share"` if the
#'   cells have no positions in a plane.
#'
#' @return A data frame with these columns:
#'   * `sample`, or those of `by`;
#'   * every column of `x` that has one value for each row, such as the
#'     condition, the age and the survival time. A sample that lacks it takes
#'     that of the others in its row;
#'   * the number of `cells` with a domain, and the `area` of the tissue;
#'   * for each domain, named as in `share.tumour`: its `share` of the cells,
#'     the number of its `instances`, their `density`, which is that over
#'     `area`, and their mean area, `size`;
#'   * for each pair that ever touches, named as in `contact.tumour.stroma`: the
#'     length of their border over the area of the first.
#'
#'   Sizes and contacts are NA where the domain has no instance.
#'
#' @seealso `vignette("tumours", "BaySC")`.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 300, domains = 2, samples = 4))
#' spe$patient <- c("A", "A", "B", "B")[factor(spe$sample_id)]
#' spe$months <- c(A = 31, B = 12)[spe$patient]
#' sampleSummary(spe, by = "patient")
#' @export
sampleSummary <- function(x, by = NULL, measures = NULL, labels = NULL,
                          name = "baysc", coords = NULL, sample = NULL,
                          minCells = 10L, BPPARAM = NULL) {
    x <- .container(x)
    .checkCount(minCells, "minCells")
    for (measure in measures) {
        .checkChoice(measure, "measures", names(.MEASURES))
    }
    cohort <- .readCohort(x, sample, labels, name)
    cells <- which(!is.na(cohort$domain))
    keys <- .summaryKeys(x, by, cohort$samples)
    row <- Reduce(.crossed, lapply(keys, .usedGroups, cells, "by"))
    # One sample may hold several rows, as a tissue microarray does.
    parts <- .crossed(cohort$samples[cells], row)
    first <- match(seq_len(nlevels(parts)), as.integer(parts))
    if (nlevels(parts) > nlevels(cohort$samples)) {
        cohort$samples <- parts[.positionsAmong(cells, x$n)]
        cohort$counts <- table(parts, cohort$domain[cells])
    } else {
        first <- first[order(cohort$samples[cells[first]])]
    }
    row <- as.integer(row)[first]
    first <- cells[first]
    totals <- .summaryTotals(cohort, measures, name, coords, minCells, BPPARAM)
    if (is.null(measures)) {
        measures <- if (is.null(totals)) "share" else names(.MEASURES)
    }
    measured <- .summaryMeasures(cohort, totals, measures, row)
    skipped <- c(names(keys), .columnName(labels), .resultColumns(name))
    known <- lapply(
        as.list(x$columns)[!names(x$columns) %in% skipped], .rowValues,
        cells, first[cohort$samples[cells]], first, row
    )
    keys <- lapply(keys, `[`, first[match(seq_len(max(row)), row)])
    known <- Filter(length, known)
    # A column of the user's gives way to one of ours with its name.
    names <- make.unique(names(c(keys, measured, known)))
    names(known) <- utils::tail(names, length(known))
    list2DF(lapply(c(keys, known, measured), unname))
}

# A named list of the vectors that tell the rows apart.
.summaryKeys <- function(container, by, samples) {
    if (is.null(by)) {
        return(list(sample = samples))
    }
    named <- is.character(by) && length(by) > 0L && length(by) != container$n
    keys <- if (named) as.list(stats::setNames(nm = by)) else list(group = by)
    lapply(keys, function(key) {
        .blanksAsMissing(.readLabels(container, key, "by"))
    })
}

.summaryTotals <- function(cohort, measures, name, coords, minCells, BPPARAM) {
    measure <- function() .sampleTotals(cohort, name, coords, minCells, BPPARAM)
    if (!is.null(measures) || !is.null(coords)) {
        return(if (!identical(measures, "share")) measure())
    }
    tryCatch(measure(), bayscError = function(error) {
        .inform(TRUE, "Only the shares are given. ", conditionMessage(error))
        NULL
    })
}

# A list of the measured columns, in which the samples of a 'row' are pooled.
.summaryMeasures <- function(cohort, totals, measures, row) {
    columns <- list(cells = as.integer(rowsum(rowSums(cohort$counts), row)))
    columns$area <- if (!is.null(totals)) c(rowsum(totals$area, row))
    for (measure in intersect(names(.MEASURES), measures)) {
        ratios <- .ratiosOf(measure, cohort, totals)
        amount <- rowsum(ratios$amount, row)
        values <- amount / rowsum(ratios$base, row)
        values <- list(replace(values, is.nan(values), NA))
        names(values) <- measure
        if (measure == "instances") {
            values <- list(instances = amount, density = values[[1L]])
        }
        names <- do.call(paste, c(ratios$rows, sep = "."))
        for (prefix in names(values)) {
            own <- lapply(asplit(values[[prefix]], 2L), as.vector)
            names(own) <- sprintf("%s.%s", prefix, names)
            columns <- c(columns, own)
        }
    }
    columns
}

# The one value of each 'row' of samples, or NULL. 'first' has a cell of each
# sample, and 'leaders' that one for each of the 'cells'.
.rowValues <- function(values, cells, leaders, first, row) {
    if (methods::is(values, "Rle")) {
        values <- S4Vectors::decode(values)
    }
    if (!is.atomic(values) || !is.null(dim(values))) {
        return(NULL)
    }
    values <- unname(values)
    if (!identical(values[cells], values[leaders])) {
        return(NULL)
    }
    values <- .blanksAsMissing(values[first])
    known <- which(!is.na(values))
    own <- values[known[match(row, row[known])]]
    if (identical(own[known], values[known])) {
        own[match(seq_len(max(row)), row)]
    }
}
