# Time and memory of the default call, as ratios to a PCA in the same run.
# From the checkout, with BaySC, scater and mclust installed, on Linux:
#     Rscript bench/speed.R [dlpfc] [xenium] [tiled] [hd]
# BANKSY is timed too if the Python that PYTHON names has pybanksy.

source("tests/testthat/helper-sections.R")
source("bench/tables.R")

scratch <- tempfile()
dir.create(scratch)
store <- function(x, name) {
    path <- file.path(scratch, paste0(name, ".rds"))
    saveRDS(x, path, compress = FALSE)
    path
}

# Each measurement has a process of its own, so that its peak memory is its own.
measure <- function(path, method, ...) {
    output <- file.path(scratch, "result.rds")
    arguments <- c("bench/measure.R", output, path, method, ...)
    stopifnot(system2("Rscript", arguments) == 0L)
    readRDS(output)
}

inputs <- list(
    dlpfc = function() readSection("dlpfc_151673"),
    xenium = function() readSection("xenium_human_pancreas"),
    tiled = function() tile(readSection("xenium_human_pancreas"), 10L),
    hd = function() {
        set.seed(1L)
        BaySC::simulateTissue(
            500000L, 8L,
            layout = "square", features = 18000L, depth = 100
        )
    }
)
if (length(commandArgs(TRUE))) {
    inputs <- inputs[commandArgs(TRUE)]
}

runs <- list()
for (name in names(inputs)) {
    path <- store(inputs[[name]](), name)
    invisible(gc())
    small <- name %in% c("dlpfc", "xenium")
    runs[[name]] <- measure(path, "baysc", 2L, if (small) 3L else 1L)
    if (small) {
        runs[[paste(name, "on 1 thread")]] <- measure(path, "baysc", 1L, 3L)
        runs[[name]]$peers <- measure(path, "peers", runs[[name]]$k)
    }
    unlink(path)
}

rows <- function(describe) do.call(rbind, Map(describe, names(runs), runs))
printTable(rows(function(name, run) {
    data.frame(
        input = name, cells = format(run$cells, big.mark = ","), K = run$k,
        seconds = run$seconds, "peak GB" = run$memory, ARI = run$ari,
        check.names = FALSE
    )
}))
printTable(rows(function(name, run) data.frame(input = name, t(run$stages))))
printTable(rows(function(name, run) {
    if (!is.null(run$peers)) {
        data.frame(
            input = name, method = names(run$peers), seconds = run$peers,
            "BaySC / method" = run$seconds / run$peers, check.names = FALSE
        )
    }
}))

ratio <- function(title, first, second) {
    if (all(c(first, second) %in% names(runs))) {
        value <- runs[[first]]$seconds / runs[[second]]$seconds
        cat(title, round(value, 2L), "\n")
    }
}
ratio("Xenium, 1 thread / 2 threads:", "xenium on 1 thread", "xenium")
ratio("Xenium, ten tiles / one:", "tiled", "xenium")
