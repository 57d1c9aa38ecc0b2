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

clock <- function() {
    now <- proc.time()
    c(now[["elapsed"]], now[["user.self"]] + now[["sys.self"]])
}

# Makes each stage of baysc() add its elapsed and its busy time to the returned
# place.
timeStages <- function() {
    stages <- c(
        graph = ".linkCells", embedding = ".embedInput",
        profiles = ".profiles", profiles = ".profileAll",
        chains = ".runAdaptive"
    )
    record <- new.env()
    record$zero <- matrix(0, 2L, 4L, FALSE, list(NULL, unique(names(stages))))
    Map(function(stage, name) {
        original <- utils::getFromNamespace(name, "BaySC")
        utils::assignInNamespace(name, function(...) {
            list(...)
            started <- clock()
            result <- original(...)
            record$times[, stage] <- record$times[, stage] + clock() - started
            result
        }, "BaySC")
    }, names(stages), stages)
    record
}

# The run of median time, and what follows a fit.
measureBaysc <- function(threads, repeats) {
    record <- timeStages()
    runs <- lapply(seq_len(repeats), function(run) {
        set.seed(1L)
        record$times <- record$zero
        # As system.time() does before each of the peers.
        gc()
        started <- clock()
        record$fitted <- suppressWarnings(
            BaySC::baysc(section, threads = threads, verbose = FALSE)
        )
        total <- clock() - started
        times <- cbind(record$times, other = total - rowSums(record$times))
        list(
            cells = ncol(section), k = nlevels(record$fitted$baysc_domain),
            seconds = total[[1L]], memory = peakGigabytes(),
            stages = times[1L, ], busy = times[2L, ]
        )
    })
    middle <- order(vapply(runs, `[[`, 1, "seconds"))[[(repeats + 1L) %/% 2L]]
    c(runs[[middle]], list(
        markers = seconds(
            BaySC::domainMarkers(record$fitted, threads = threads)
        ),
        plot = seconds(ggplot2::ggsave(
            tempfile(fileext = ".png"), BaySC::plotDomains(record$fitted),
            width = 8, height = 6, dpi = 150
        ))
    ))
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
        stdout = TRUE, timeout = 1200
    )
    if (!is.null(attr(output, "status"))) {
        message("BANKSY failed, or did not finish in 20 minutes.")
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
    times <- numeric(3L)
    for (run in seq_along(times)) {
        times[[run]] <- seconds(reduced <- scater::runPCA(
            scuttle::logNormCounts(section),
            ntop = 2000L, ncomponents = 50L,
            BSPARAM = BiocSingular::IrlbaParam()
        ))
    }
    pca <- stats::median(times)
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
