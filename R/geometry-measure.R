# Measures the domains in the plane, a section at a time.

# Tables of the 'instances', the 'contacts' and the samples' 'areas', in which
# samples and domains are numbers; and each cell's 'distance' to a 'target'
# domain. 'samples' is a factor, and may join several sections.
.measureDomains <- function(container, domain, samples, name, coords, minCells,
                            target = 0L, BPPARAM = NULL) {
    job <- list(
        domain = as.integer(domain), sample = as.integer(samples),
        fewest = .checkCount(minCells, "minCells"), target = target
    )
    if (!is.null(container$files) && is.null(coords)) {
        return(.measureFiles(container, job, BPPARAM))
    }
    place <- .mappedPlaces(container, name, coords, samples)
    sections <- tryCatch(
        .cohortSamples(container, NULL, name),
        bayscError = function(error) NULL
    )
    threads <- .checkThreads(NULL, container$n)
    .measureCells(container, place, sections, job, threads)
}

# The same for the cells at a 'place', which may have 'sections' of their own.
.measureCells <- function(container, place, sections, job, threads) {
    cells <- .usableCells(place)
    cells <- cells[!is.na(job$sample[cells])]
    if (!length(cells)) {
        .abort("No cell of 'x' has a position in the tissue; check 'coords'.")
    }
    coords <- .inPlaneUnits(place$coords[cells, , drop = FALSE])
    columns <- c(as.list(container$columns), list(section = sections))
    planes <- .planesOf(columns, coords, cells, job$sample, threads)
    members <- unname(split(seq_along(cells), planes))
    for (at in if (ncol(coords) > 2L) members) {
        if (!.isFlat(coords[at, , drop = FALSE])) {
            .abort(
                "Areas, contacts and distances are measured in a plane, but ",
                "the cells lie at several heights; give the sections as ",
                "'sample', or two axes as 'coords'."
            )
        }
    }
    found <- .tracePlanes(
        coords[, 1L], coords[, 2L], job$domain[cells], members, job$fewest,
        job$target, threads
    )
    parts <- Map(function(plane, at) {
        .tabulatePlane(plane, cells[at], job)
    }, found, members)
    .joinMeasures(parts, length(job$domain))
}

# What rust_geometry() finds among the 'members' of each plane.
.tracePlanes <- function(x, y, domain, members, fewest, target = 0L,
                         threads = .checkThreads(NULL)) {
    order <- unlist(members, use.names = FALSE)
    domain <- as.integer(domain)[order]
    .native(rust_geometry(
        as.numeric(x[order]), as.numeric(y[order]),
        replace(domain, is.na(domain), 0L), unname(lengths(members)), fewest,
        target, threads
    ))
}

# Visium's array indices have a longer step on one axis than on the other.
.inPlaneUnits <- function(coords) {
    axes <- list(x = coords[, 1L], y = coords[, 2L])
    if (.areVisiumIndices(axes$x, axes$y)) {
        .inform(
            TRUE, "The coordinates are Visium's array indices, so lengths ",
            "are in steps of a column, or 50 micrometres."
        )
        named <- .matches(c(colnames(coords), "")[[1L]], "row")
        order <- if (named) 2:1 else seq_len(2L)
        axes <- stats::setNames(axes[order], c("x", "y"))
        coords[, order] <- unlist(.inVisiumShape(axes, colnames(coords)))
    }
    coords
}

# The samples of the 'cells', divided by any of the 'columns' that tells apart
# sections which lie on top of each other, as a patient's images do.
.planesOf <- function(columns, coords, cells, samples, threads) {
    samples <- .asGroups(samples[cells])
    first <- cells[match(seq_len(nlevels(samples)), unclass(samples))][samples]
    columns <- Filter(function(values) {
        .isPlain(values) && any(values[cells] != values[first], na.rm = TRUE)
    }, columns[.matches(names(columns), .SECTION_COLUMNS)])
    input <- list(used = cells, coords = coords, sample = samples)
    probes <- .someCells(length(cells), 500L)
    column <- if (length(columns) && length(cells) >= .FEWEST) {
        .minglingColumn(columns, .linkCells(input, threads, FALSE), probes)
    }
    if (length(column)) {
        return(.crossed(samples, addNA(.asGroups(columns[[column]][cells]))))
    }
    if (.repeatedPositions(input, probes) > 0.3) {
        .abort(
            "Several sections seem to be taken as one, because many cells ",
            "share their positions; give each cell's section as 'sample'."
        )
    }
    samples
}

.tabulatePlane <- function(plane, cells, job) {
    sample <- job$sample[[cells[[1L]]]]
    instances <- plane$instances
    own <- which(job$domain[cells] == c(0L, instances$domain)[plane$owner + 1L])
    owners <- .numbered(plane$owner[own], length(instances$domain))
    instances$members <- unname(split(cells[own], owners))
    shared <- .areContacts(plane$lines)
    contacts <- lapply(plane$lines[c("from", "to", "length")], `[`, shared)
    ofSample <- function(table) {
        c(list(sample = rep(sample, length(table[[1L]]))), table)
    }
    list(
        instances = ofSample(instances), contacts = ofSample(contacts),
        areas = ofSample(plane["area"]), distance = plane$distance,
        cells = if (length(plane$distance)) cells
    )
}

# The other 'lines' of a plane run along gaps, the edge or unlabelled cells.
.areContacts <- function(lines) {
    lines$from > 0L & lines$to > 0L & lines$from != lines$to
}

# The 'parts' may have a 'distance' for some 'cells' of the 'n'.
.joinMeasures <- function(parts, n) {
    joined <- function(parts, name) do.call(c, lapply(parts, `[[`, name))
    tables <- c("instances", "contacts", "areas")
    measures <- lapply(stats::setNames(nm = tables), function(table) {
        parts <- lapply(parts, `[[`, table)
        names <- stats::setNames(nm = names(parts[[1L]]))
        list2DF(lapply(names, joined, parts = parts))
    })
    measures$distance <- replace(
        rep(NA_real_, n), joined(parts, "cells"), joined(parts, "distance")
    )
    measures
}

# The .measureDomains() of an object as the user gives it, with its cells'
# 'samples' and the names of its 'domains'.
.measureObject <- function(x, labels, name, coords, sample, minCells, BPPARAM,
                           target = NULL) {
    container <- .container(x)
    domain <- .readDomains(container, labels, name)
    samples <- .blanksAsMissing(.cohortSamples(container, sample, name))
    samples <- .asGroups(samples)
    .usedGroups(samples, which(!is.na(domain)), "sample")
    target <- .chooseDomains(target, domain, "domain")
    # Several domains are measured as one.
    target <- match(target, levels(domain))
    codes <- replace(seq_len(nlevels(domain)), target, target[1L])[domain]
    measures <- .measureDomains(
        container, codes, samples, name, coords, minCells,
        c(target, 0L)[[1L]], BPPARAM
    )
    c(measures, list(samples = samples, domains = levels(domain)))
}

# The 'contacts' in both directions, summed for each sample and pair.
.pairedContacts <- function(contacts) {
    turned <- stats::setNames(contacts[c(1L, 3L, 2L, 4L)], names(contacts))
    both <- rbind(contacts, turned)
    both <- both[order(both$sample, both$from, both$to), ]
    pair <- .rowCodes(both[c("sample", "from", "to")])
    pairs <- both[!duplicated(pair), ]
    pairs$length <- c(rowsum(both$length, pair))
    pairs
}
