# Reads and checks everything that a fit needs from the user's object.

.FEWEST <- 10L
.MOST <- 20000000L

.readInput <- function(x, assay = NULL, dimred = NULL, coords = NULL,
                       sample = NULL, batch = NULL, verbose = TRUE,
                       cellTypes = NULL, knownTypes = NULL, identify = TRUE) {
    container <- .container(x)
    chosen <- !is.null(c(assay, dimred))
    typesOnly <- all(!is.null(cellTypes), !chosen) && !.hasFeatures(container)
    if (!typesOnly) {
        .requireData(container)
    }
    .refuseTooMany(container$n)
    place <- .readCoordinates(container, coords, sample)
    usable <- .usableCells(place)
    modalities <- if (!typesOnly) {
        .readModalities(container, assay, dimred, usable)
    }
    if (!is.null(cellTypes)) {
        types <- .readCellTypes(container, cellTypes, knownTypes)
        modalities <- c(modalities, list(cellTypes = types))
    }
    measured <- .measuredCells(modalities)
    used <- if (all(measured)) usable else usable[measured[usable]]
    omitted <- .describeOmitted(place, measured, used)
    .refuseTooFew(length(used), omitted)
    samples <- .usedGroups(place$sample, used, "sample")
    .refuseAxesBySample(modalities, used, samples)
    batches <- .readBatches(container, batch, samples, used)
    .reportUse(verbose, modalities, length(used), nlevels(samples))
    if (verbose) {
        unused <- if (!any(typesOnly, chosen)) {
            .unusedExperiments(container, modalities)
        }
        .reportLeftOut(unused, place, container$n - length(used), omitted)
    }
    list(
        modalities = modalities, used = used, n = container$n,
        coords = if (length(omitted)) {
            place$coords[used, , drop = FALSE]
        } else {
            place$coords
        },
        sample = samples, givenSample = samples, batch = batches,
        cells = if (identify) .identifyCells(container, coords, sample),
        arguments = c(
            list(assay = assay, dimred = dimred, uncorrected = isFALSE(batch)),
            if (!is.null(coords) && ncol(place$coords) == 3L) {
                list(z = place$coords[, 3L])
            },
            .keptArguments(
                container, coords, modalities,
                list(sample = sample, batch = batch, cellTypes = cellTypes)
            )
        )
    )
}

# The 'unused' experiments, what the 'place' lacks, and why so many 'cells' are
# 'omitted'.
.reportLeftOut <- function(unused, place, cells, omitted) {
    .inform(
        length(unused), "Leaving out ", .quoted(unused), "; 'assay' chooses ",
        "the experiments to fit."
    )
    .inform(
        .isFlatWithin(place$coords, place$sample),
        "The third coordinate is the same within each sample, so it plays no ",
        "part. To link serial sections, give them as 'batch' and not as ",
        "'sample'."
    )
    .inform(length(place$note), place$note)
    .inform(length(omitted), .count(cells), " cells get NA: ", omitted, ".")
}

# The cells that have a 'place' in the tissue. A sequence takes no memory.
.usableCells <- function(place) {
    if (all(place$located, place$inTissue)) {
        return(seq_along(place$located))
    }
    which(place$located & place$inTissue)
}

# The columns that were named can apply to other objects too, but the 'vectors'
# among the 'labels' hold for these cells alone.
.keptArguments <- function(container, coords, modalities, labels) {
    vectors <- lapply(labels[lengths(labels) > 1L], function(values) {
        .asGroups(.readLabels(container, values, ""))
    })
    c(
        list(coords = if (is.character(coords)) coords),
        lapply(labels, .columnName),
        list(sources = .sourcesOf(modalities), vectors = vectors)
    )
}

# Whether a third coordinate differs only between samples.
.isFlatWithin <- function(coords, samples) {
    if (ncol(coords) < 3L || nlevels(samples) < 2L) {
        return(FALSE)
    }
    known <- which(is.finite(coords[, 3L]) & !is.na(samples))
    z <- coords[known, 3L]
    samples <- as.integer(samples)[known]
    any(z != z[1L]) && all(z == z[match(samples, samples)])
}

.reportUse <- function(verbose, modalities, cells, samples) {
    .inform(
        verbose, "Using ", .describeModalities(modalities), " on ",
        .count(cells), " cells",
        if (samples > 1L) paste(" in", .count(samples), "samples"), "."
    )
}

.refuseTooFew <- function(cells, omitted) {
    if (cells < .FEWEST) {
        .abort(
            "'x' has ", cells, " usable cells",
            if (length(omitted)) paste0(" (", omitted, ")"),
            "; give at least ", .FEWEST, "."
        )
    }
}

.refuseTooMany <- function(cells) {
    if (cells > .MOST) {
        .abort(
            "'x' has ", .count(cells), " cells, above the limit of ",
            .count(.MOST), "; use larger bins, or save its samples as files ",
            "for bayscFiles()."
        )
    }
}

# For each of 'n' cells, its position among the 'used', or NA.
.positionsAmong <- function(used, n) {
    if (length(used) == n && !is.unsorted(used)) {
        return(seq_len(n))
    }
    replace(rep(NA_integer_, n), used, seq_along(used))
}

.columnName <- function(labels) {
    if (is.character(labels) && length(labels) == 1L) labels
}

# TRUE for the cells that at least one modality has data for.
.measuredCells <- function(modalities) {
    covers <- lapply(modalities, `[[`, "covers")
    if (all(lengths(covers) > 0L)) Reduce(`|`, covers) else TRUE
}

.describeOmitted <- function(place, measured, used) {
    if (length(used) == length(place$located)) {
        return(NULL)
    }
    counts <- c(
        "outside the tissue" = sum(!place$inTissue),
        "with a missing coordinate" = sum(place$inTissue & !place$located),
        "absent from the assay" =
            sum(place$inTissue & place$located & !measured)
    )
    counts <- counts[counts > 0L]
    if (length(counts)) paste(.count(counts), names(counts), collapse = ", ")
}
