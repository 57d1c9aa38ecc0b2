spe <- islandCohort(features = 60L)
spe$condition <- rep(c("well", "ill"), each = 5000L)
spe$species <- "mouse"
files <- saveParts(samplesOf(spe), teardown_env())
sampled <- fitFiles(files, control = SMALL_SKETCH)
small <- islandCohort(400L, features = 60L)

test_that("an atlas that is its own sample gives the fit in memory", {
    found <- fitFiles(saveParts(samplesOf(small)))
    expected <- fitDefault(small)
    expect_identical(found$baysc_domain, expected$baysc_domain)
    expect_equal(
        found$baysc_uncertainty, expected$baysc_uncertainty,
        tolerance = 1e-4
    )
    expect_identical(cutDomains(found, 7L), unname(cutDomains(expected, 7L)))
    expect_equal(domainMarkers(found), domainMarkers(expected))
})

test_that("a sample of the cells finds a domain that one file holds", {
    fit <- bayscFit(sampled)
    expect_lt(length(fit@used), 0.9 * ncol(spe))
    expectRecovered(sampled, spe$domain)
    expect_output(show(fit), "cells of 10,000 in 4 files")
    expect_identical(batchEffects(fit)$cells, rep(2500L, 4L))
    expect_true(all(sampled$baysc_uncertainty <= 1))
    new <- spe[, spe$sample_id == "sample4"]
    expectRecovered(predictWith(sampled, new), least = 0.9)
    expect_warning(cut <- cutDomains(sampled, 2L), "only a sample")
    expect_identical(which(!is.na(cut)), fit@used)
})

test_that("the result has the samples and what describes them", {
    expect_named(sampled, c(
        "sample_id", "baysc_domain", "baysc_uncertainty", "condition"
    ))
    expect_identical(as.character(sampled$sample_id), spe$sample_id)
    spe$baysc_domain <- sampled$baysc_domain
    expect_identical(
        domainComposition(sampled),
        domainComposition(spe, labels = "baysc_domain")
    )
    suppressWarnings(expect_equal(
        compareConditions(sampled, "condition"),
        compareConditions(spe, "condition", labels = "baysc_domain")
    ))
    paths <- saveParts(samplesOf(small))
    found <- fitFiles(paths, columns = c("cell", "y", "domain"), name = "a")
    expect_identical(found$cell, colnames(small))
    expect_identical(
        found$y, unname(SpatialExperiment::spatialCoords(small)[, 2L])
    )
    expect_identical(found$domain, small$domain)
    expectRefusal(
        fitFiles(paths, columns = "age"), "part1.rds.*no column 'age'"
    )
})

test_that("subsets and merges keep the fit, and markers come from the files", {
    part <- sampled[10000:5001, ]
    part <- renameDomains(part, c("1" = "a", "2" = "a"))
    expect_false(anyNA(part$baysc_uncertainty))
    expect_identical(bayscFit(part)@view, 10000:5001)
    expect_equal(
        domainMarkers(part, 2L),
        domainMarkers(spe[, 10000:5001], 2L, labels = part$baysc_domain)
    )
    rownames(part) <- NULL
    expectRefusal(bayscFit(part), "holds no fit")
    paths <- saveParts(samplesOf(small))
    found <- fitFiles(paths)
    saveRDS(readRDS(paths[[2L]])[, 400:1], paths[[2L]])
    expectRefusal(domainMarkers(found), "part2.rds.*no longer those")
})

test_that("the result is the same on any workers, with three reads a file", {
    skipUnlessLong()
    reader <- loggingReader()
    backEnds <- list(
        NULL, BiocParallel::SnowParam(2L),
        if (.Platform$OS.type == "unix") BiocParallel::MulticoreParam(2L)
    )
    for (BPPARAM in backEnds) {
        found <- fitFiles(
            files, reader$read,
            control = SMALL_SKETCH, BPPARAM = BPPARAM,
            threads = if (is.null(BPPARAM)) 1L
        )
        expect_identical(as.list(found)[1:3], as.list(sampled)[1:3])
        expect_identical(as.vector(table(reader$since())), rep(3L, 4L))
    }
})

test_that("samples are told apart, and batches are as given", {
    parts <- lapply(samplesOf(small), function(part) {
        part$run <- if (part$sample_id[[1L]] < "sample3") "A" else "B"
        part$sample_id <- "sample01"
        part
    })
    paths <- saveParts(parts)
    batches <- function(...) {
        batchEffects(bayscFit(suppressWarnings(fitFiles(paths, ...))))$batch
    }
    expect_identical(batches(), paste0("part", 1:4))
    expect_identical(batches(batch = "run"), c("A", "B"))
    expect_identical(batches(batch = c(7, 7, 7, 2)), c("7", "2"))
    expect_length(batches(batch = FALSE), 0L)
    found <- fitFiles(stats::setNames(paths, letters[1:4]))
    expect_identical(levels(found$sample_id), letters[1:4])
    pair <- small[, 1:800]
    found <- fitFiles(saveParts(list(pair, pair)))
    expect_identical(
        levels(found$sample_id),
        paste0(rep(c("part1", "part2"), each = 2L), ":sample", 1:2)
    )
})

test_that("modalities, panels, cells outside the tissue and HDF5 are read", {
    skip_if_not_installed("HDF5Array")
    both <- islandCohort(modalities = c("RNA", "ADT"), features = c(60L, 12L))
    both$in_tissue <- seq_len(10000L) %% 2500L > 50L
    parts <- samplesOf(both)
    parts[[2L]] <- parts[[2L]][60:3, ]
    paths <- saveParts(parts)
    said <- capture_messages(
        found <- withr::with_seed(1L, bayscFiles(paths, control = SMALL_SKETCH))
    )
    expect_match(said, "uses the 58 features that they share", all = FALSE)
    expect_named(modalityWeights(bayscFit(found)), c("RNA", "ADT"))
    expect_identical(is.na(found$baysc_domain), !both$in_tissue)
    expectRecovered(found[both$in_tissue, ], both$domain[both$in_tissue])
    folders <- sub(".rds", "", paths, fixed = TRUE)
    Map(HDF5Array::saveHDF5SummarizedExperiment, parts, folders)
    stored <- fitFiles(
        folders, HDF5Array::loadHDF5SummarizedExperiment,
        control = SMALL_SKETCH
    )
    expect_identical(stored$baysc_domain, found$baysc_domain)
})

test_that("cell types, embeddings and the model's arguments are taken", {
    cells <- data.frame(SpatialExperiment::spatialCoords(spe), row.names = NULL)
    cells$type <- letters[spe$domain]
    cells$type[seq(1L, 10000L, by = 7L)] <- "sprinkled"
    paths <- saveParts(samplesOf(cells, spe$sample_id))
    found <- fitFiles(paths, cellTypes = "type", control = SMALL_SKETCH)
    expectRecovered(found, spe$domain, 0.85)
    expect_setequal(domainMarkers(found, 1L)$feature, letters[1:4])
    paths <- saveParts(samplesOf(withDerived(spe)))
    found <- fitFiles(
        paths,
        dimred = "PCA", k = 2L, lambda = 0.3, radius = 0.05,
        control = SMALL_SKETCH
    )
    expect_identical(levels(found$baysc_domain), c("1", "2"))
    expect_identical(
        bayscFit(found)@settings[1:2], list(lambda = 0.3, radius = 0.05)
    )
})

test_that("marks in a column, a vector or a table guide every file", {
    colnames(spe) <- rep(paste0("spot", 1:2500), 4L)
    truth <- c("top", "rest", "rest", "island")[spe$domain]
    marks <- replace(
        truth, seq_along(truth) %% 20L > 0L | seq_along(truth) <= 7500L, NA
    )
    slip <- which(marks == "top")[[9L]]
    marks[[slip]] <- "island"
    parts <- samplesOf(spe)
    parts[[4L]]$drawn <- marks[7501:10000]
    paths <- saveParts(parts)
    guided <- function(known) {
        as.list(fitFiles(paths, known = known, control = SMALL_SKETCH))[2:3]
    }
    found <- guided("drawn")
    expect_gt(mean(found$baysc_domain == truth), 0.95)
    expect_true(all(found$baysc_domain == marks, na.rm = TRUE))
    expect_gt(found$baysc_uncertainty[[slip]], 0.5)
    expect_identical(guided(marks), found)
    table <- data.frame(
        cell = colnames(spe), sample = spe$sample_id, label = marks
    )
    table <- stats::na.omit(table)
    expect_identical(guided(table), found)
    expectRefusal(guided(table[-2L]), "add a column 'sample'")
    expectRefusal(guided("absent"), "no file has")
    expectRefusal(guided(marks[-1L]), "10,000 cells of all files")
})

test_that("a bad or missing file is named", {
    parts <- samplesOf(small)
    paths <- saveParts(parts)
    expectRefusal(fitFiles(c(paths, "gone.rds")), "no file 'gone.rds'")
    expectRefusal(fitFiles(paths[c(1L, 1L)]), "part1.rds' twice")
    expectRefusal(fitFiles(paths, "readRDS"), "'read' must be a function")
    expectRefusal(fitFiles(paths, batch = 1:3), "each of the 4 files")
    expectRefusal(fitFiles(paths, model = "paper"), "no argument 'model'")
    negative <- renamed <- parts[[3L]]
    SummarizedExperiment::assay(negative)[2L, 300L] <- -1
    rownames(renamed) <- paste0("other", 1:60)
    odd <- list(
        "negative value" = negative, "only 0 RNA" = renamed, "'x' must" = 1,
        "holds ADT" = SingleCellExperiment::`mainExpName<-`(parts[[3L]], "ADT")
    )
    for (cause in names(odd)) {
        saveRDS(odd[[cause]], paths[[3L]])
        expectRefusal(fitFiles(paths), paste0("part3.rds.*", cause))
    }
    writeLines("text", paths[[3L]])
    expectRefusal(fitFiles(paths), "Cannot use the file '.*part3.rds'")
})

test_that("the fit has the cores of workers on this machine, and no more", {
    withr::local_options(BaySC.threads = 5L)
    workers <- BiocParallel::SnowParam(2L)
    expect_equal(.fittingThreads(2L, workers), 4L)
    expect_equal(.fittingThreads(3L, workers), 5L)
    expect_equal(.fittingThreads(8L, workers), 8L)
    expect_equal(.fittingThreads(2L, NULL), 2L)
})

test_that("genes in another case, and a 'batch' with names, match by name", {
    parts <- samplesOf(small)
    expected <- fitFiles(saveParts(parts), batch = c("a", "a", "b", "c"))
    rownames(parts[[2L]]) <- toupper(rownames(parts[[2L]]))
    paths <- saveParts(parts)
    batch <- c(part4 = "c", part1 = "a", part3 = "b", part2 = "a")
    found <- fitFiles(paths, batch = batch)
    expect_identical(found$baysc_uncertainty, expected$baysc_uncertainty)
    names(batch)[[1L]] <- "part9"
    expectRefusal(fitFiles(paths, batch = batch), "none for 'part4'")
    rownames(parts[[2L]])[-(1:5)] <- paste0("other", 1:55)
    expectRefusal(fitFiles(saveParts(parts)), "part2.rds' shares only 5")
})

test_that("the Slurm template gives sbatch digits, and keeps paths whole", {
    skip_if_not_installed("batchtools")
    job <- list2env(list(
        job.name = "a", log.file = "/my runs/a.log", uri = "/my runs/a.rds",
        resources = list(ncpus = 4, memory = 1e5, walltime = 6e6)
    ))
    # batchtools fills templates with this.
    lines <- utils::capture.output(getExportedValue("brew", "brew")(
        system.file("slurm.tmpl", package = "BaySC"),
        envir = job
    ))
    options <- c("mem=100000", "time=100000", "output=\"/my runs/a.log\"")
    expect_true(all(paste0("#SBATCH --", options) %in% lines))
    expect_match(utils::tail(lines, 1L), " '/my runs/a.rds'$")
})
