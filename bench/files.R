# Time and memory of bayscFiles() on copies of the Xenium section, whether it
# finds what one file alone holds, and what HDF5 adds to baysc(). From the
# checkout, with BaySC installed, on Linux:
#     Rscript bench/files.R [atlas] [largest] [rare] [regions] [hdf5]

library(BaySC)
source("tests/testthat/helper-files.R")
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-vendor.R")
source("bench/inputs.R")
source("bench/tables.R")

asked <- commandArgs(TRUE)
if (!length(asked)) {
    asked <- c("atlas", "largest", "rare", "regions", "hdf5")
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
    fitted <- withr::with_seed(1L, fitSection(section))
    whole <- fitted$baysc_domain
    itself <- withr::with_seed(
        2L, predict(bayscFit(fitted), section, verbose = FALSE)
    )
    cat(
        "The section has", nlevels(whole), "domains, and predicts itself at",
        round(compareDomains(whole, itself$baysc_domain)[["ari"]], 3L), "\n\n"
    )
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
    runs <- measureCopies(c(36L, 36L, 360L), c(1L, 2L, 2L))
    printTable(runs)
    printTable(data.frame(
        "one worker / two, 36 files" = runs$all[[1L]] / runs$all[[2L]],
        "360 files / 36" = runs$all[[3L]] / runs$all[[2L]], check.names = FALSE
    ))
}

if ("largest" %in% asked) {
    printTable(measureCopies(720L, 2L))
}

# The domains of 100 files: the first of the 'parts', and repeats of the others.
amongFiles <- function(parts) {
    paths <- saveParts(parts)
    links <- file.path(dirname(paths[[1L]]), paste0("link", 2:100, ".rds"))
    stopifnot(file.symlink(rep_len(paths[-1L], 99L), links))
    suppressWarnings(fitFiles(
        c(paths[[1L]], links),
        BPPARAM = BiocParallel::MulticoreParam(2L)
    ))$baysc_domain
}

# The F1 score, over all files, of an island that covers a 'share' of the first.
islandScore <- function(share, signal, seed) {
    parts <- samplesOf(
        confinedCohort(1L, share, 20000L, 4L, signal, seed = seed)
    )
    found <- amongFiles(parts)
    structureScore(seq_along(found) %in% which(parts[[1L]]$domain == 5L), found)
}

# For the cells 'inside' a region that only the first copy of a 'section' has.
regionScores <- function(inside, section) {
    found <- amongFiles(list(section, section[, !inside]))
    own <- found[seq_along(inside)]
    held <- own[stats::ave(as.numeric(inside), own) > 0.5]
    c(
        "% of its file" = 100 * mean(inside),
        "F1 in that file" = structureScore(inside, own),
        "% of the others" = if (length(held)) {
            100 * mean(found[-seq_along(inside)] %in% held)
        } else {
            NA
        }
    )
}

if ("rare" %in% asked) {
    ways <- expand.grid(share = c(0.2, 0.05, 0.02), signal = c(1, 0.5))
    scores <- sapply(1:3, function(seed) {
        mapply(islandScore, ways$share, ways$signal, seed)
    })
    colnames(scores) <- paste("F1, seed", 1:3)
    printTable(cbind(ways, scores))
}

if ("regions" %in% asked) {
    brain <- readSection("xenium_mouse_brain_unlabelled")
    domain <- withr::with_seed(1L, fitSection(brain))$baysc_domain
    regions <- lapply(levels(domain)[c(FALSE, TRUE, FALSE)], `==`, domain)
    scores <- vapply(regions, regionScores, numeric(3L), brain)
    printTable(as.data.frame(t(scores)))
}
