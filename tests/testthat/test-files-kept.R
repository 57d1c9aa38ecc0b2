parts <- samplesOf(islandCohort(900L, features = 30L))
all <- paste0("part", 1:4, ".rds")
labelsOf <- function(...) {
    as.list(fitFiles(..., chains = 6L, control = SMALL_SKETCH))[1:3]
}

test_that("finished work is not repeated, and changed work never reused", {
    files <- saveParts(parts)
    folder <- withr::local_tempdir()
    reader <- loggingReader()
    run <- function(...) labelsOf(files, reader$read, workDir = folder, ...)
    expected <- run()
    expect_identical(expected, labelsOf(files))
    expect_length(reader$since(), 12L)
    expect_identical(run(seed = 2L, threads = 1L), expected)
    expect_length(reader$since(), 0L)

    expect_identical(run(k = 2L), labelsOf(files, k = 2L))
    expect_identical(reader$since(), all)

    # The same size and, as far as a user can make it, the same time.
    before <- file.mtime(files[[2L]])
    saveRDS(parts[[2L]][, 900:1], files[[2L]], compress = FALSE)
    Sys.setFileTime(files[[2L]], before)
    expect_identical(run(), labelsOf(files))
    expect_identical(reader$since(), c(all[[2L]], all, all))

    lapply(list.files(folder, full.names = TRUE), writeLines, text = "damaged")
    expect_identical(run(), labelsOf(files))
})

test_that("a variable that 'read' uses is an argument too", {
    files <- saveParts(parts)
    folder <- withr::local_tempdir()
    pick <- function(x) x[genes, ]
    read <- function(path) pick(readRDS(path))
    for (genes in list(1:30, 1:20)) {
        found <- fitFiles(files, read, workDir = folder)
        expect_length(unique(domainMarkers(found, Inf)$feature), length(genes))
        axes <- bayscFit(found)@details$modalities$RNA$projection
        expect_length(axes$features, length(genes))
    }
})

test_that("a run that lost a worker resumes with the files that are left", {
    skipUnlessLong()
    skip_on_os("windows")
    files <- saveParts(parts)
    folder <- withr::local_tempdir()
    reader <- loggingReader()
    fuse <- withr::local_tempfile(lines = "")
    logged <- reader$read
    read <- function(path) {
        if (basename(path) == "part4.rds" && file.exists(fuse)) {
            Sys.sleep(2)
            tools::pskill(Sys.getpid(), tools::SIGKILL)
        }
        logged(path)
    }
    workers <- BiocParallel::MulticoreParam(2L)
    run <- function() {
        labelsOf(files, read, workDir = folder, BPPARAM = workers)
    }
    expectRefusal(suppressWarnings(run()), "lost. Run the same call again")
    finished <- length(list.files(folder))
    expect_gte(finished, 1L)
    reader$since()
    unlink(fuse)
    expect_identical(run(), labelsOf(files))
    expect_length(reader$since(), 12L - finished)
})

test_that("a file that changes during a run is refused", {
    files <- saveParts(parts)
    read <- function(path) {
        on.exit(Sys.setFileTime(path, Sys.time() + 5))
        readRDS(path)
    }
    expectRefusal(fitFiles(files, read), "part1.rds.*changed during the run")
})

test_that("the file behind an assay is watched as well", {
    skip_if_not_installed("HDF5Array")
    path <- withr::local_tempfile(fileext = ".h5")
    counts <- HDF5Array::writeHDF5Array(toyCounts(), path, "counts")
    expect_identical(.backingFiles(.container(counts)), normalizePath(path))
})
