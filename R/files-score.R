# Embeds the cells of one file as those of the whole atlas were, and labels
# them.

# What all files need of a modality's .embedUnaligned().
.portableOrigin <- function(origin) {
    list(
        projection = origin$projection, types = origin$modality$types,
        keys = origin$modality$keys[origin$counts$modality$rows],
        scheme = origin$scheme[names(origin$scheme) != "factors"]
    )
}

# What one 'file' needs: for each modality, the 'factors' of its batches, and
# the 'own' pull on the axes of its 'counted' cells.
.scoringJob <- function(file, origins, counted, atlas) {
    modalities <- lapply(origins, function(origin) {
        if (is.null(origin$counts)) {
            return(list())
        }
        features <- length(origin$projection$profile)
        starts <- (atlas$batchCodes[[file]] - 1L) * features + 1L
        pulled <- which(counted$file[origin$own$cells] == file)
        list(
            factors = origin$scheme$factors[
                sequence(rep(features, length(starts)), starts)
            ],
            own = if (length(pulled)) {
                list(
                    cells = counted$position[origin$own$cells[pulled]],
                    scores = origin$own$scores[pulled, , drop = FALSE]
                )
            }
        )
    })
    list(
        index = file, modalities = modalities,
        witness = atlas$witnesses[[file]], units = atlas$units[[file]]
    )
}

.withMarks <- function(jobs, marks) {
    Map(function(job, own) c(job, list(marks = own)), jobs, marks)
}

# For each modality, the 'scores', 'size' and any type 'codes' of the used cells
# at positions 'cells'.
.scoreFile <- function(input, cells, job, shared, threads) {
    part <- lapply(input[c("used", "batch")], `[`, cells)
    at <- .positionsAmong(cells, length(input$used))
    Map(function(fitted, name) {
        modality <- input$modalities[[name]]
        own <- job$modalities[[name]]
        origin <- list(
            modality = modality, projection = fitted$projection, own = own$own,
            scheme = c(fitted$scheme, own["factors"]),
            offsets = job$offsets[[name]]
        )
        if (modality$kind != "embedding") {
            found <- .findFeatures(fitted$keys, .featureKeys(modality))
            origin$counts <- list(modality = .keepFeatures(modality, found))
        } else {
            origin$modality <- .inColumnOrder(
                modality, fitted$projection$names, "the first file's"
            )
        }
        origin <- .originAmong(origin, part, at, threads)
        scores <- .rescore(origin, part, seq_along(cells), threads)
        list(
            scores = scores, size = .cellSizes(origin, scores),
            codes = if (isTRUE(fitted$types)) .typeCodes(modality, part$used)
        )
    }, shared$modalities, names(shared$modalities))
}

# For each file, its cells' 'domain' as bytes, with 0 for none, and the bytes of
# their 'uncertainty' in single precision. A file that was fitted whole has
# NULL.
.labelFiles <- function(run, atlas, model, marks) {
    jobs <- .withMarks(model$jobs, marks)
    jobs[tabulate(model$file, length(jobs)) == atlas$used] <- list(NULL)
    # Workers need the domains, but nothing of the sampled cells.
    fit <- model$fit
    fit@details <- fit@details[c("field", "frame", "model")]
    fit@details$names <- .domainNames(model$fit)
    fit@details$field$rings <- NA
    fit@cells <- fit@draws <- list()
    fit@used <- fit@view <- integer()
    .eachFile(
        run, .labelFile, "Labelling", jobs,
        c(model$scoring, list(fit = fit, seed = model$seed))
    )
}

.labelFile <- function(container, job, shared, threads) {
    input <- .linkAgain(container, job, shared$reading, threads)
    placed <- .scoreFile(input, seq_along(input$used), job, shared, threads)
    placed <- Map(
        function(own, fitted) c(own, fitted["projection"]),
        placed, shared$modalities
    )
    input$modalities <- lapply(placed, function(own) {
        list(types = !is.null(own$codes), codes = own$codes)
    })
    rows <- input$used
    input$used <- seq_along(rows)
    labels <- .labelCells(
        shared$fit, placed, input, threads,
        (shared$seed + 7919 * job$index) %% .Machine$integer.max
    )
    names <- .domainNames(shared$fit)
    domain <- replace(integer(input$n), rows, as.integer(names)[labels$domain])
    chance <- replace(numeric(input$n), rows, labels$uncertainty)
    marked <- job$marks$rows
    given <- match(levels(job$marks$labels), levels(names))[job$marks$labels]
    disputed <- marked[domain[marked] != given]
    chance[disputed] <- pmax(chance[disputed], 1 - chance[disputed])
    domain[marked] <- given
    list(domain = as.raw(domain), uncertainty = writeBin(chance, raw(), 4L))
}
