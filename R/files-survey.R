# The first pass over a file: what it holds, and the counts of some cells.

# The values that all files return, for each cell of control$sketch. A cell
# counts as at least so many.
.VALUES_PER_SKETCHED <- 200
.LEAST_VALUES <- 100

# The cells of one patch. They need only show what neighbours have in common.
.SURVEY_PATCH <- 25L

.surveyFiles <- function(run, reading, known, columns, options) {
    if (!is.null(columns) && (!is.character(columns) || anyNA(columns))) {
        .abort("'columns' must be NULL or a character vector of names.")
    }
    count <- length(run$files)
    jobs <- lapply(seq_len(count), function(index) list(index = index))
    .eachFile(run, .surveyFile, "Surveying", jobs, list(
        reading = reading, known = known[c("column", "names")],
        columns = columns,
        values = .VALUES_PER_SKETCHED * options$control$sketch / count
    ))
}

.surveyFile <- function(container, job, shared, threads) {
    reading <- shared$reading
    input <- .linkFile(container, reading, threads)
    if (is.null(reading$sample)) {
        .stackedBy(container, input, threads, choose = FALSE)
    }
    units <- if (reading$units) .technicalUnits(input, container, threads)
    numbers <- .unitBatches(input, units, threads)
    input <- .splitBatches(input, units, numbers)
    scans <- lapply(input$modalities, .surveyModality, input, threads)
    values <- max(sum(vapply(scans, `[[`, 1, "values")), .LEAST_VALUES)
    share <- shared$values / values / length(input$used)
    patches <- .filePatches(input, job$index, share, 1L, .SURVEY_PATCH, threads)
    samples <- input$givenSample[.positionsAmong(input$used, input$n)]
    list(
        n = input$n, used = length(input$used), values = values,
        witness = .positionWitness(input), patches = patches,
        samples = S4Vectors::Rle(.readSamples(container, reading$sample)),
        sizes = table(samples), batches = table(input$batch),
        units = numbers, parents = input$parents, inferred = input$inferred,
        arguments = replace(input$arguments, "z", list(NULL)),
        modalities = lapply(scans, function(scan) {
            .modalityAmong(scan$modality, patches$used)
        }),
        columns = .surveyColumns(container, shared$columns, samples, reading),
        marks = .surveyMarks(container, shared$known, samples, reading)
    )
}

# 'reading' has the arguments of .readInput(). A file may hold only one type.
.readFile <- function(container, reading) {
    if (!is.null(reading$cellTypes) && is.null(reading$types)) {
        types <- .readLabels(container, reading$cellTypes, "cellTypes")
        reading$types <- setdiff(levels(.asGroups(types)), c("", NA))
    }
    input <- .readInput(
        container, reading$assay, reading$dimred, reading$coords,
        reading$sample, reading$batch, FALSE, reading$cellTypes, reading$types,
        identify = FALSE
    )
    .withSpill(input, container$spill)
}

.linkFile <- function(container, reading, threads) {
    input <- .linkCells(.readFile(container, reading), threads, FALSE)
    if (!is.null(reading$radius)) {
        input$graph <- .spatialGraph(input, reading$radius, threads)
    }
    input
}

# The same in a later pass, which must meet the cells that were surveyed.
.linkAgain <- function(container, job, reading, threads) {
    input <- .linkFile(container, reading, threads)
    if (!identical(.positionWitness(input), job$witness)) {
        .abort(
            "'read' gave other cells than before, or another order; it must ",
            "give the same each time, so have it set a seed for any sampling."
        )
    }
    if (any(job$units > 0L)) {
        units <- .technicalUnits(input, container, threads)
        input <- .splitBatches(input, units, job$units)
    }
    input
}

# The checked 'modality' without blank features, and the 'values' of a cell.
.surveyModality <- function(modality, input, threads) {
    if (modality$kind == "embedding") {
        return(list(modality = modality, values = max(ncol(modality$data), 1)))
    }
    one <- gl(1L, length(input$used))
    counts <- .withoutBlanks(
        modality, input$used, input[c("givenSample", "batch")],
        function(shared) {
            .scanCounts(.openCounts(shared, input$used), one, threads, most = 0)
        }
    )
    list(
        modality = counts$modality, values = sum(counts$detected) / length(one)
    )
}

# The modality of only these 'cells', in memory.
.modalityAmong <- function(modality, cells) {
    if (!is.null(modality$codes)) {
        modality$codes <- modality$codes[cells]
    } else if (modality$kind == "embedding") {
        modality$data <- modality$data[cells, , drop = FALSE]
    } else {
        view <- .viewCounts(.openCounts(modality, cells), seq_along(cells))
        modality$data <- .viewedMatrix(view, modality$data)
        modality$rows <- seq_along(modality$rows)
    }
    modality[c("spill", "covers", "unknown")] <- NULL
    modality
}

# The counts that a 'view' of the 'data' shows, as a dgCMatrix without names.
.viewedMatrix <- function(view, data) {
    if (.isLazy(data)) {
        data <- .joinColumns(lapply(view$blocks, function(block) {
            methods::new(
                "dgCMatrix",
                p = block$p, i = block$i, x = block$x,
                Dim = c(view$height, length(block$p) - 1L)
            )
        }))
    }
    values <- .readBlock(data, view$rows, view$columns)
    values@Dimnames <- list(NULL, NULL)
    values
}

# cbind() of many sparse matrices, which would copy the first ones many times.
.joinColumns <- function(matrices) {
    slots <- function(name) lapply(matrices, methods::slot, name)
    sizes <- unlist(lapply(slots("p"), diff), use.names = FALSE)
    methods::new(
        "dgCMatrix",
        p = c(0L, cumsum(sizes)), i = unlist(slots("i"), use.names = FALSE),
        x = unlist(slots("x"), use.names = FALSE),
        Dim = c(nrow(matrices[[1L]]), length(sizes))
    )
}

# Changes if the file gets other cells, or another order.
.positionWitness <- function(input) {
    c(input$n, signif(sum(input$coords * (input$used %% 1009L)), 10L))
}
