# The cells from which the markers of an atlas are found.

# The 'modalities' of some cells of each domain in each sample, read from their
# files, and their 'rows' in the container.
.markerSample <- function(container, domain, sample, name, assay, BPPARAM) {
    source <- container$files
    run <- .fileRun(source$files, source$read, NULL, NULL, BPPARAM, FALSE)
    starts <- cumsum(source$sizes) - source$sizes
    labelled <- which(!is.na(domain))
    file <- findInterval(container$rows[labelled], starts + 1L)
    members <- split(labelled, .numbered(file, length(starts)))
    values <- .VALUES_PER_SKETCHED * .SKETCH_CELLS / sum(lengths(members) > 0L)
    chosen <- Map(function(rows, most) {
        rows <- rows[order(container$rows[rows])]
        groups <- .crossed(domain[rows], sample[rows])
        if (length(rows) <= most) {
            return(rows)
        }
        each <- max(most %/% nlevels(groups), 3L)
        rows[.spreadCells(seq_along(rows), groups, each)]
    }, members, values / source$values)
    jobs <- Map(function(rows, start, witness) {
        if (length(rows)) {
            list(cells = container$rows[rows] - start, witness = witness)
        }
    }, unname(chosen), starts, source$witnesses)
    shared <- list(
        reading = source$reading, assay = assay,
        arguments = .fittedArguments(container, name)
    )
    shared$arguments$cells <- NULL
    read <- .eachFile(run, .markerFile, "Reading", jobs, shared)
    held <- lengths(read) > 0L
    modalities <- .joinModalities(
        lapply(read[held], `[[`, "modalities"), run$files[held], FALSE
    )
    list(
        modalities = lapply(modalities, .asFeatures),
        rows = unlist(chosen, use.names = FALSE)
    )
}

# The input of a file whose .positionWitness() was this when it was fitted.
.readFittedFile <- function(container, reading, witness) {
    input <- .readFile(container, reading)
    if (!isTRUE(all.equal(.positionWitness(input), witness))) {
        .abort("Its cells are no longer those that were fitted.")
    }
    input
}

.markerFile <- function(container, job, shared, threads) {
    input <- .readFittedFile(container, shared$reading, job$witness)
    modalities <- if (.hasFeatures(container) || !is.null(shared$assay)) {
        .readModalities(
            container, .fittedAssay(container, shared$arguments, shared$assay)
        )
    } else {
        input$modalities["cellTypes"]
    }
    if (is.null(modalities[[1L]])) {
        .abort("It has no features or cell types to be markers.")
    }
    list(modalities = lapply(modalities, .modalityAmong, job$cells))
}
