# Time and memory of the default call, as ratios to a PCA in the same run.
# From the checkout, with BaySC, scater and mclust installed, on Linux:
#     Rscript bench/speed.R [dlpfc] [xenium] [tiled] [hd]
# BANKSY is timed too if the Python that PYTHON names has pybanksy.

source("tests/testthat/helper-sections.R")
source("bench/inputs.R")
source("bench/tables.R")

scratch <- tempfile()
dir.create(scratch)

# Each measurement has a process of its own, so that its peak memory is its own.
measure <- function(path, method, ...) {
    output <- file.path(scratch, "result.rds")
    arguments <- c("bench/measure.R", output, path, method, ...)
    stopifnot(system2("Rscript", arguments) == 0L)
    readRDS(output)
}

inputs <- speedInputs()
if (length(commandArgs(TRUE))) {
    inputs <- inputs[commandArgs(TRUE)]
}

runs <- list()
for (name in names(inputs)) {
    path <- file.path(scratch, "input.rds")
    saveRDS(inputs[[name]](), path, compress = FALSE)
    invisible(gc())
    small <- name %in% c("dlpfc", "xenium")
    runs[[name]] <- measure(path, "baysc", 2L, if (small) 5L else 1L)
    if (small) {
        runs[[name]]$peers <- measure(path, "peers", runs[[name]]$k)
    }
    if (name == "xenium") {
        runs[["xenium, 1 thread"]] <- measure(path, "baysc", 1L, 5L)
    }
}

rows <- function(describe) do.call(rbind, Map(describe, names(runs), runs))
printTable(rows(function(name, run) {
    data.frame(
        input = name, cells = format(run$cells, big.mark = ","), K = run$k,
        seconds = run$seconds, "peak GB" = run$memory,
        "markers / fit" = run$markers / run$seconds,
        "plot / fit" = run$plot / run$seconds, check.names = FALSE
    )
}))
printTable(rows(function(name, run) data.frame(input = name, t(run$stages))))
peers <- rows(function(name, run) {
    if (!is.null(run$peers)) {
        data.frame(
            input = name, method = names(run$peers), seconds = run$peers,
            "BaySC / method" = run$seconds / run$peers, check.names = FALSE
        )
    }
})
if (length(peers)) {
    printTable(peers, digits = 3L)
}

ratio <- function(first, second) {
    if (all(c(first, second) %in% names(runs))) {
        times <- function(run) c(call = run$seconds, run$stages["chains"])
        data.frame(
            ratio = paste(first, "/", second),
            t(times(runs[[first]]) / times(runs[[second]]))
        )
    }
}
ratios <- rbind(ratio("xenium", "xenium, 1 thread"), ratio("tiled", "xenium"))
if (length(ratios)) {
    printTable(ratios)
}

# On two threads, the time for which one was idle is taken to be serial.
printScaling <- function(run) {
    serial <- pmin(pmax(2 * run$stages - run$busy, 0), run$busy)
    times <- cbind(serial, run$busy - serial)
    times <- rbind(times, all = colSums(times))
    printTable(data.frame(
        stage = rownames(times), "serial share" = times[, 1L] / rowSums(times),
        "2 cores" = drop(times %*% c(1, 1 / 2)),
        "16 cores" = drop(times %*% c(1, 1 / 16)),
        "64 cores" = drop(times %*% c(1, 1 / 64)), check.names = FALSE
    ))
}

# The least that a stage could do is to pass over its data at memory's speed.
printLimits <- function(run) {
    blocks <- list(as.raw(rep(1L, 2.5e8)), as.raw(rep(1L, 2.5e8)))
    reading <- system.time(for (pass in 1:4) do.call(identical, blocks))
    speed <- 2e9 / reading[["elapsed"]]
    # A cell has 11 neighbours. Each of 6 scales reads two profiles twice, and
    # sweeps 6 times with its 8 chains' labels of those neighbours.
    bytes <- run$cells *
        c(graph = 16 + 11 * 4, chains = 6 * (2 * 192 + 6 * 11 * (4 + 8)))
    printTable(data.frame(
        stage = names(bytes), "GB/s on a core" = speed / 1e9,
        "stage / one pass" = run$busy[names(bytes)] / (bytes / speed),
        check.names = FALSE
    ))
}

if (!is.null(runs$tiled)) {
    printScaling(runs$tiled)
    printLimits(runs$tiled)
}
