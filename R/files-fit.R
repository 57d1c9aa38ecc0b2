# The one fit, of the cells that the files' second pass returns.

# The 'fit'; the 'domain' and 'uncertainty' of its cells, and their 'file'; and
# what .scoreFile() needs, as 'scoring' for all files and 'jobs' for each.
.fitAtlas <- function(run, atlas, counted, marks, options) {
    settings <- c("k", "resolution", "chains", "control", "lambda", "weights")
    key <- if (!is.null(run$folder)) {
        .digest(list(
            run$surveyed, atlas[c("names", "batches", "batchCodes")], marks,
            options[settings], .calibration()
        ))
    }
    model <- .keptWork(run$folder, key)
    if (is.null(model)) {
        said <- new.env(parent = emptyenv())
        model <- withCallingHandlers(
            .fitSample(run, atlas, counted, marks, options),
            bayscWarning = function(warning) {
                said$warnings <- c(said$warnings, conditionMessage(warning))
            }
        )
        return(.keepWork(c(model, as.list(said)), run$folder, key))
    }
    lapply(model$warnings, .warn)
    model
}

.fitSample <- function(run, atlas, counted, marks, options) {
    origins <- Map(
        .embedUnaligned, counted$modalities, names(counted$modalities),
        MoreArgs = list(counted, options)
    )
    scoring <- list(
        reading = c(atlas$reading, list(
            types = counted$modalities$cellTypes$levels
        )),
        modalities = lapply(origins, .portableOrigin)
    )
    jobs <- lapply(seq_along(run$files), .scoringJob, origins, counted, atlas)
    sampled <- .sampleFiles(
        run, atlas, counted, origins, .withMarks(jobs, marks), scoring, options
    )
    input <- .joinSamples(sampled, origins, counted, atlas, options)
    marks <- .marksAmong(marks, sampled)
    rm(sampled)
    options$radius <- NULL
    result <- .withProgress(options$progress, .fitInput(input, marks, options))
    result$fit <- .overAtlas(result$fit, input, atlas)
    c(result, list(
        file = input$file, scoring = scoring, seed = .drawSeed(),
        jobs = Map(function(job, codes) {
            c(job, list(offsets = lapply(input$embedded, function(modality) {
                modality$origin$offsets[codes, , drop = FALSE]
            })))
        }, jobs, atlas$batchCodes)
    ))
}

# The 'sampled' cells of all files as one input that is embedded already.
.joinSamples <- function(sampled, origins, counted, atlas, options) {
    patches <- lapply(sampled, `[[`, "patches")
    input <- .joinPatches(patches, atlas)
    starts <- cumsum(atlas$sizes) - atlas$sizes
    input$rows <- unlist(lapply(patches, `[[`, "used")) + starts[input$file]
    input[c("arguments", "cells")] <- list(atlas$arguments, list())
    before <- cumsum(atlas$used) - atlas$used
    index <- function(cells) before[cells$file] + cells$position
    at <- match(index(counted), index(input))
    for (name in names(origins)) {
        each <- function(field) {
            lapply(sampled, function(file) file$scored[[name]][[field]])
        }
        embedded <- origins[[name]]
        embedded$scores <- do.call(rbind, each("scores"))
        modality <- .alignModality(embedded, input, options)
        origin <- modality$origin
        origin$size[is.na(at)] <- 0
        modality$origin$size <- unlist(each("size"))
        modality$origin$counted <- list(
            origin = origin, input = counted, at = at
        )
        input$embedded[[name]] <- modality
        input$modalities[[name]] <- list(
            types = embedded$modality$types, codes = unlist(each("codes"))
        )
    }
    input
}

# The 'fit' of the sampled 'input', as one of the atlas's rows.
.overAtlas <- function(fit, input, atlas) {
    rows <- seq_len(sum(atlas$sizes))
    fit@cells <- list(marks = list(row = rows))
    fit@used <- input$rows
    fit@view <- rows
    fit@details$files <- list(
        count = length(atlas$sizes), cells = sum(atlas$used)
    )
    fit@details$batches <- lapply(fit@details$batches, function(record) {
        if (!is.null(record)) {
            record$table$cells <- atlas$batchSizes
        }
        record
    })
    fit
}
