# The one fit, of the cells that the files' second pass returns.

# The 'fit'; the 'domain' and 'uncertainty' of its cells, and their 'file'; and
# what .scoreFile() needs, as 'scoring' for all files and 'jobs' for each.
.fitAtlas <- function(run, atlas, counted, marks, options) {
    settings <- c(
        "k", "resolution", "scale", "chains", "control", "lambda", "weights"
    )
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
        model <- .keepWork(c(model, as.list(said)), run$folder, key)
        lapply(setdiff(model$warnings, said$warnings), .warn)
        return(model)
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
    sampling <- .samplingJobs(atlas, origins, counted, marks, jobs, options)
    origins <- lapply(origins, replace, "scores", list(NULL))
    .freeMemory(counted$n)
    sampled <- .eachFile(
        run, .sampleFile, "Sampling", sampling$jobs, c(scoring, sampling$sizes)
    )
    marks <- .marksAmong(marks, sampled)
    input <- .joinSamples(sampled, atlas)
    rm(sampled)
    .freeMemory(input$n)
    input <- .alignSamples(input, origins, counted, atlas, options)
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

# The 'sampled' cells of all files as one input, with their 'scored' modalities.
.joinSamples <- function(sampled, atlas) {
    patches <- lapply(sampled, `[[`, "patches")
    input <- .joinPatches(patches, atlas)
    starts <- cumsum(atlas$sizes) - atlas$sizes
    input$rows <- unlist(lapply(patches, `[[`, "used")) + starts[input$file]
    input[c("arguments", "cells")] <- list(atlas$arguments, list())
    names <- stats::setNames(nm = names(sampled[[1L]]$scored))
    input$scored <- lapply(names, function(name) {
        each <- function(field) {
            lapply(sampled, function(file) file$scored[[name]][[field]])
        }
        list(
            scores = do.call(rbind, each("scores")),
            size = unlist(each("size")), codes = unlist(each("codes"))
        )
    })
    input
}

# That 'input' as one that is embedded already, and rid of its batch effects.
.alignSamples <- function(input, origins, counted, atlas, options) {
    before <- cumsum(atlas$used) - atlas$used
    index <- function(cells) before[cells$file] + cells$position
    at <- match(index(counted), index(input))
    for (name in names(origins)) {
        scored <- input$scored[[name]]
        embedded <- replace(origins[[name]], "scores", scored["scores"])
        modality <- .alignModality(embedded, input, options)
        origin <- modality$origin
        origin$size[is.na(at)] <- 0
        modality$origin$size <- scored$size
        modality$origin$counted <- list(
            origin = origin, input = counted, at = at
        )
        input$embedded[[name]] <- modality
        input$modalities[[name]] <- list(
            types = embedded$modality$types, codes = scored$codes
        )
    }
    input$scored <- NULL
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
