# One measurement for speed.R, from a stored SpatialExperiment:
#     measure.R OUTPUT INPUT baysc THREADS REPEATS
#     measure.R OUTPUT INPUT peers K

suppressPackageStartupMessages(library(SpatialExperiment))

arguments <- commandArgs(TRUE)
numbers <- as.integer(arguments[-(1:3)])
section <- readRDS(arguments[[2L]])

seconds <- function(code) system.time(code)[["elapsed"]]

peakGigabytes <- function() {
    line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
    as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e9
}

# Makes each stage of baysc() record its elapsed time in the returned place.
timeStages <- function() {
    stages <- c(
        reading = ".readInput", graph = ".spatialGraph", embedding = ".embed",
        profiles = ".adaptiveProfiles", search = ".adaptiveTasks",
        chains = ".runChains",
        pooling = ".poolRuns", summary = ".newFit"
    )
    record <- new.env()
    Map(function(stage, name) {
        original <- utils::getFromNamespace(name, "BaySC")
        utils::assignInNamespace(name, function(...) {
            started <- proc.time()[["elapsed"]]
            on.exit(record$times[stage] <- proc.time()[["elapsed"]] - started)
            original(...)
        }, "BaySC")
    }, names(stages), stages)
    record
}

# The run of median time.
measureBaysc <- function(threads, repeats) {
    record <- timeStages()
    runs <- lapply(seq_len(repeats), function(run) {
        set.seed(1L)
        total <- seconds(suppressWarnings(
            fitted <- BaySC::baysc(section, threads = threads, verbose = FALSE)
        ))
        truth <- c(section$domain, section$label)
        list(
            cells = ncol(section), k = nlevels(fitted$baysc_domain),
            seconds = total, memory = peakGigabytes(), stages = record$times,
            ari = if (all(is.na(truth))) {
                NA_real_
            } else {
                BaySC::compareDomains(truth, fitted$baysc_domain)[["ari"]]
            }
        )
    })
    runs[[order(vapply(runs, `[[`, 1, "seconds"))[[(repeats + 1L) %/% 2L]]]]
}

measureBanksy <- function(section) {
    python <- Sys.getenv("PYTHON", "python3")
    found <- system2(python, c("-c", shQuote("import banksy")), stderr = FALSE)
    if (found != 0L) {
        message("Skipped BANKSY: ", python, " has no pybanksy.")
        return(NULL)
    }
    files <- tempfile(fileext = c(".mtx", ".csv"))
    Matrix::writeMM(SingleCellExperiment::counts(section), files[[1L]])
    coords <- SpatialExperiment::spatialCoords(section)
    utils::write.csv(coords, files[[2L]], row.names = FALSE)
    output <- system2(
        python, c("bench/run_banksy.py", files),
        stdout = TRUE, timeout = 180
    )
    if (!is.null(attr(output, "status"))) {
        message("BANKSY failed, or did not finish in three minutes.")
        return(NULL)
    }
    c(pybanksy = as.numeric(output[[length(output)]]))
}

measurePeers <- function(k) {
    # Mclust() looks its own functions up on the search path.
    suppressPackageStartupMessages(library(mclust))
    loadNamespace("scater")
    sizes <- Matrix::colSums(SingleCellExperiment::counts(section))
    section <- section[, sizes > 0]
    set.seed(1L)
    pca <- seconds(reduced <- scater::runPCA(
        scuttle::logNormCounts(section),
        ntop = 2000L, ncomponents = 50L, BSPARAM = BiocSingular::IrlbaParam()
    ))
    clustering <- seconds(mclust::Mclust(
        SingleCellExperiment::reducedDim(reduced)[, 1:15], k, "EEE",
        verbose = FALSE
    ))
    c(
        "baseline: scater's PCA" = pca, "the PCA and mclust" = pca + clustering,
        measureBanksy(section)
    )
}

measure <- switch(arguments[[3L]], baysc = measureBaysc, peers = measurePeers)
saveRDS(do.call(measure, as.list(numbers)), arguments[[1L]])
