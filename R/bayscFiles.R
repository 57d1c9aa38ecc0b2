#' Find tissue domains in an atlas of many files
#'
#' Fits one set of domains to sections that lie in separate files, and are too
#' large together for one R session. The files are read one at a time, or by the
#' workers of a cluster.
#'
#' @param files Character vector of the paths of files or folders, each of which
#'   holds one or more whole samples. Workers must see them at the same paths.
#' @param read Function that takes one path, and returns what [baysc()] takes.
#'   The variables and functions that it uses are sent to the workers with it.
#' @inheritParams baysc
#' @param cellTypes,coords,sample As in [baysc()], but only as names of columns.
#'   If names of samples repeat between files, or `files` has names, the samples
#'   are named after their files.
#' @param batch String naming a column, whose values mean the same in all files;
#'   a vector with a value for each file, which may be named after the files; or
#'   `FALSE` to remove no differences. The default is that of [baysc()].
#' @param known As in [baysc()]: the name of a column, which some files may
#'   lack; a table; the paths of files of marks; or a vector over the cells of
#'   all files. A section with outlines is read once more.
#' @param columns Character vector naming cell metadata or coordinates to copy
#'   into the result, or `"cell"` for the cells' names. By default, the columns
#'   that describe whole samples and differ between them, such as a condition.
#' @param workDir `NULL`, or a string with the path of a folder in which to keep
#'   finished work, so that the same call resumes after an interruption.
#' @param threads Integer scalar, the number of threads of each worker, and of
#'   this process. While workers on this machine wait for the fit, it uses their
#'   cores. By default they share the machine's, and each job of a scheduler
#'   uses those that it was given.
#' @param BPPARAM A [BiocParallel::BiocParallelParam-class] object whose workers
#'   read the files, or `NULL` to read them in this process.
#'
#' @details
#' Each file is read at most three times, and no process has two open at once.
#'
#' 1. Workers return the counts of some cells, about 60 million values in all,
#'    from which the embedding and the batch effects are learnt.
#' 2. They return the embedding of about 300,000 cells, or 2,000 of each sample,
#'    in patches of tissue. Some more patches lie where the first sample shows
#'    rare tissue. The domains are fitted once, on these.
#' 3. They label all their cells with that fit, as
#'    [predict()][predict,BayscFit-method] would.
#'
#' Both samples grow with `control$sketch`. Tissue that only one file holds gets
#' a domain if the first sample has some of it, and it is unlike the tissue of
#' the others; raise `control$sketch` for a small piece in one of very many.
#' Up to 450,000 cells the second sample is all cells, and there is no third
#' step. Beyond that, [cutDomains()] and [domainAffinity()] cover only the
#' sample.
#'
#' The fit uses the features that all files have, matched by name in any case.
#' A file that shares under a quarter of the smallest panel is an error, and so
#' is a `read` that gives other cells when it is called again. Cells of
#' different files are never neighbours, so keep the fields of view of a section
#' in one file. After [set.seed()] the result is the same for any `BPPARAM` and
#' `threads`. The paper's model is not offered.
#'
#' @section Resuming:
#' Work in `workDir` is used again only if its file, `read`, the arguments that
#' it depends on and the version of BaySC are unchanged. A file counts as
#' changed if its size or a time stamp is. That includes the HDF5 file behind an
#' assay, files beside it whose names start alike, and those whose paths `read`
#' holds; a file whose path it computes in another way is not watched. `read`
#' counts as changed if its code or a variable that it uses is. A fit that is
#' resumed keeps the random seed that it had. The folder can be deleted at any
#' time between calls.
#'
#' @return A data frame with a row for each cell, in the order of the files, and
#'   the columns `sample_id`, `baysc_domain`, `baysc_uncertainty` and `columns`.
#'   [bayscFit()], [domainComposition()], [compareConditions()] and
#'   [renameDomains()] take it, or a subset of its rows. So does
#'   [domainMarkers()], which reads a sample of the cells from the files.
#'
#' @seealso `vignette("atlases", "BaySC")`, which also shows a run on Slurm.
#'
#' @examples
#' spe <- simulateTissue(cells = 300, domains = 3, samples = 3, batch = 0.3)
#' files <- vapply(unique(spe$sample_id), function(sample) {
#'     path <- tempfile(fileext = ".rds")
#'     saveRDS(spe[, spe$sample_id == sample], path)
#'     path
#' }, "")
#' cells <- bayscFiles(files)
#' domainComposition(cells)
#' domainMarkers(cells, top = 1)
#' @export
bayscFiles <- function(files, read = readRDS, ..., assay = NULL, dimred = NULL,
                       cellTypes = NULL, coords = NULL, sample = NULL,
                       batch = NULL, known = NULL, weights = NULL,
                       lambda = NULL, radius = NULL, k = NULL, resolution = 1,
                       scale = 1, name = "baysc", chains = NULL,
                       control = list(), columns = NULL, workDir = NULL,
                       threads = NULL, BPPARAM = NULL, verbose = TRUE) {
    .refuseDots("bayscFiles", ...length(), ...names())
    .checkString(name, "name")
    options <- .readOptions(
        "adaptive", k, resolution, scale, chains, control, threads, BPPARAM,
        verbose
    )
    options <- .withSmoothing(options, lambda, radius)
    if (!is.null(known)) {
        .refuseGuidance(options)
    }
    run <- .fileRun(files, read, workDir, threads, BPPARAM, verbose)
    options$threads <- .fittingThreads(options$threads, BPPARAM)
    options$BPPARAM <- NULL
    batch <- .inFileOrder(batch, files)
    reading <- .fileReading(
        list(
            assay = assay, dimred = dimred, cellTypes = cellTypes,
            coords = coords, sample = sample
        ),
        batch, options$radius, length(run$files)
    )
    known <- .fileKnown(known)

    surveys <- .surveyFiles(run, reading, known, columns, options)
    run$surveyed <- lapply(surveys, `[`, c("key", "stamp"))
    atlas <- .describeAtlas(surveys, run, reading, batch)
    marks <- .atlasMarks(known, surveys, atlas, run)
    counted <- .joinSurveys(surveys, atlas, run, verbose)
    described <- lapply(surveys, `[[`, "columns")
    rm(surveys)
    .freeMemory(counted$n)
    if (!is.null(weights)) {
        options$weights <- list(.checkWeights(weights, counted))
    }
    model <- .fitAtlas(run, atlas, counted, marks, options)
    rm(counted)
    .freeMemory(sum(atlas$used))
    .reportGradient(model$fit, verbose)
    labels <- .labelAtlas(run, atlas, model, marks)
    .freeMemory(sum(atlas$sizes))
    .atlasResult(run, atlas, model$fit, labels, described, columns, name)
}
