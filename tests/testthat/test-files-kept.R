parts <- samplesOf(islandCohort(features = 30L))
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
    saveRDS(parts[[2L]][, 2500:1], files[[2L]], compress = FALSE)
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
    # A folder, as a file that 'read' names would count as its input.
    fuse <- withr::local_tempdir()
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
    unlink(fuse, recursive = TRUE)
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

few <- samplesOf(islandCohort(200L, features = 30L))[1:2]

test_that("whatever 'read' consults makes kept work stale when it changes", {
    files <- saveParts(few)
    folder <- withr::local_tempdir()
    cellsOf <- function(read) {
        nrow(fitFiles(files, read, workDir = folder, batch = FALSE))
    }
    settings <- new.env()
    listed <- withr::local_tempfile()
    beside <- sub("[.]rds$", "_keep.txt", files)
    for (most in c(150L, 100L)) {
        settings$most <- most
        lapply(c(listed, beside), writeLines, text = format(seq_len(most)))
        readers <- list(function(path) {
            most <- min(most, 200L)
            readRDS(path)[, seq_len(most)]
        }, function(path) {
            readRDS(path)[, seq_len(settings$most)]
        }, function(path) {
            readRDS(path)[, scan(listed, quiet = TRUE)]
        }, function(path) {
            readRDS(path)[, scan(sub(".rds$", "_keep.txt", path), quiet = TRUE)]
        })
        expect_identical(vapply(readers, cellsOf, 1L), rep(2L * most, 4L))
    }
})

test_that("a 'read' that gives other cells each time is refused", {
    calls <- withr::local_tempfile(lines = character())
    read <- function(path) {
        cat("\n", file = calls, append = TRUE)
        readRDS(path)[, -length(readLines(calls))]
    }
    files <- saveParts(parts[1:2])
    expectRefusal(labelsOf(files, read), "'read' gave other cells")
})

test_that("a work folder that fails costs only the kept work", {
    files <- saveParts(few)
    folder <- withr::local_tempdir()
    read <- function(path) {
        unlink(folder, recursive = TRUE)
        readRDS(path)
    }
    said <- capture_warnings(found <- fitFiles(files, read, workDir = folder))
    expect_match(said, "could not be written to 'workDir'")
    expect_identical(found$baysc_domain, fitFiles(files)$baysc_domain)
})
