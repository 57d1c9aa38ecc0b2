# Time and memory of bayscFiles() on copies of the Xenium section, whether it
# finds what one file alone holds, and what HDF5 adds to baysc(). From the
# checkout, with BaySC installed, on Linux:
#     Rscript bench/files.R [atlas] [largest] [rare] [hdf5]

library(BaySC)
source("tests/testthat/helper-files.R")
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-vendor.R")
source("bench/inputs.R")
source("bench/tables.R")

asked <- commandArgs(TRUE)
if (!length(asked)) {
    asked <- c("atlas", "largest", "rare", "hdf5")
}
scratch <- tempfile()
dir.create(scratch)
seconds <- function(code) system.time(code)[["elapsed"]]

if ("hdf5" %in% asked) {
    stored <- held <- visiumCohort(scratch)
    counts <- SummarizedExperiment::assay(stored, withDimnames = FALSE)
    pass <- seconds(blocks <- lapply(
        BaySC:::.inBlocks(seq_len(ncol(counts)), counts), BaySC:::.readBlock,
        values = counts, rows = seq_len(nrow(counts))
    ))
    SummarizedExperiment::assay(held, withDimnames = FALSE) <-
        BaySC:::.joinColumns(blocks)
    rm(blocks)
    inMemory <- seconds(fitSection(held))
    rm(held)
    fromFile <- seconds(fitSection(stored))
    printTable(data.frame(
        pass, "in memory" = inMemory, HDF5 = fromFile,
        "passes added" = (fromFile - inMemory) / pass, check.names = FALSE
    ))
}

# A row for each number of 'files', with its number of 'workers'.
measureCopies <- function(files, workers) {
    section <- readSection("xenium_human_pancreas")
    path <- file.path(scratch, "section.rds")
    saveRDS(section, path, compress = FALSE)
    whole <- withr::with_seed(1L, fitSection(section))$baysc_domain
    do.call(rbind, Map(function(files, workers) {
        output <- file.path(scratch, "result.rds")
        arguments <- c("bench/measure-files.R", output, path, files, workers)
        stopifnot(system2("Rscript", arguments) == 0L)
        run <- readRDS(output)
        data.frame(
            cells = format(files * ncol(section), big.mark = ","), workers,
            t(run$seconds), "peak GB" = run$memory, K = nlevels(run$first),
            ARI = compareDomains(whole, run$first)[["ari"]], check.names = FALSE
        )
    }, files, workers))
}

if ("atlas" %in% asked) {
    runs <- measureCopies(c(36L, 36L, 360L, 360L), c(1L, 2L, 1L, 2L))
    printTable(runs)
    printTable(data.frame(
        "one worker / two, 36 files" = runs$all[[1L]] / runs$all[[2L]],
        "and 360" = runs$all[[3L]] / runs$all[[4L]],
        "360 files / 36" = runs$all[[4L]] / runs$all[[2L]], check.names = FALSE
    ))
}

if ("largest" %in% asked) {
    printTable(measureCopies(720L, 2L))
}

# The F1 score, over 100 files, of the cells 'inside' the first of the 'parts'.
# The other parts repeat.
scoreAmongFiles <- function(parts, inside) {
    paths <- saveParts(parts)
    links <- file.path(dirname(paths[[1L]]), paste0("link", 2:100, ".rds"))
    stopifnot(file.symlink(rep_len(paths[-1L], 99L), links))
    found <- suppressWarnings(fitFiles(
        c(paths[[1L]], links),
        BPPARAM = BiocParallel::MulticoreParam(2L)
    ))
    structureScore(seq_len(nrow(found)) %in% which(inside), found$baysc_domain)
}

# Of an island that covers a 'share' of its file.
islandScore <- function(share, signal, seed) {
    parts <- samplesOf(
        confinedCohort(1L, share, 20000L, 4L, signal, seed = seed)
    )
    scoreAmongFiles(parts, parts[[1L]]$domain == 5L)
}

if ("rare" %in% asked) {
    ways <- expand.grid(share = c(0.2, 0.05, 0.02), signal = c(1, 0.5))
    scores <- sapply(1:3, function(seed) {
        mapply(islandScore, ways$share, ways$signal, seed)
    })
    colnames(scores) <- paste("F1, seed", 1:3)
    printTable(cbind(ways, scores))

    # Every third domain of the section's own fit, from the largest.
    brain <- readSection("xenium_mouse_brain_unlabelled")
    domain <- withr::with_seed(1L, fitSection(brain))$baysc_domain
    regions <- lapply(levels(domain)[c(TRUE, FALSE, FALSE)], `==`, domain)
    printTable(data.frame(
        "per cent of the file" = 100 * vapply(regions, mean, 1),
        F1 = vapply(regions, function(inside) {
            scoreAmongFiles(list(brain, brain[, !inside]), inside)
        }, 1), check.names = FALSE
    ))
}
