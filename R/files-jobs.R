# Runs one pass over the files, on workers, and keeps each file's result.
#
# A pass is a function of a file's container, its job, what all jobs have
# 'shared', and the threads.

# A result for each of the 'jobs' that is not NULL, with the 'key' that it is
# kept under and the 'stamp' of what was read.
.eachFile <- function(run, pass, title, jobs, shared) {
    wanted <- which(!vapply(jobs, is.null, NA))
    common <- if (!is.null(run$folder)) {
        .digest(list(title, shared, .functionRecord(run$read)))
    }
    tasks <- lapply(wanted, function(i) {
        path <- run$files[[i]]
        before <- run$surveyed[[i]]
        key <- if (length(common)) .digest(
            list(common, path, jobs[[i]], before)
        )
        list(path = path, job = jobs[[i]], key = key, stamp = before$stamp)
    })
    results <- lapply(tasks, function(task) {
        kept <- .keptWork(run$folder, task$key)
        if (.isCurrent(kept$stamp)) kept
    })
    left <- which(lengths(results) == 0L)
    .inform(
        run$verbose && length(tasks), title, " ", .count(length(tasks)),
        ngettext(length(tasks), " file", " files"),
        if (length(left) < length(tasks)) {
            paste0("; ", .count(length(tasks) - length(left)), " are done")
        }, "."
    )
    results[left] <- .dispatch(run, tasks[left], pass, shared)
    .reportFiles(results, run$files[wanted])
    replace(vector("list", length(jobs)), wanted, results)
}

.dispatch <- function(run, tasks, pass, shared) {
    BPPARAM <- run$BPPARAM
    arguments <- list(
        tasks, .fileTask,
        pass = pass, shared = shared, read = run$read, folder = run$folder,
        named = if (!is.null(run$folder)) .namedFiles(run$read),
        threads = .workerThreads(run$threads, BPPARAM),
        calibration = .calibration()
    )
    if (!length(tasks) || !.usesWorkers(BPPARAM)) {
        return(.keepingSeed(do.call(lapply, arguments)))
    }
    # A collection after every file adds a quarter to a fork's time. The field
    # is set directly, as the setter of BiocParallel 1.32 refuses a logical.
    if (BiocParallel::bpforceGC(BPPARAM)) {
        BPPARAM$force.GC <- FALSE
        on.exit(BPPARAM$force.GC <- TRUE)
    }
    tryCatch(
        .keepingSeed(
            do.call(BiocParallel::bplapply, c(arguments, BPPARAM = BPPARAM))
        ),
        error = function(error) {
            .abort(
                "A worker failed or was lost. ", if (is.null(run$folder)) {
                    "With a 'workDir', a rerun keeps the finished files."
                } else {
                    "Run the same call again to resume."
                }, " BiocParallel says: ", conditionMessage(error)
            )
        }
    )
}

# While workers on this machine wait for the fit, it has their cores.
.fittingThreads <- function(threads, BPPARAM) {
    if (!.sharesCores(BPPARAM)) {
        return(threads)
    }
    theirs <- threads * BiocParallel::bpnworkers(BPPARAM)
    max(threads, min(theirs, .checkThreads(NULL)))
}

# NULL leaves it to each worker.
.workerThreads <- function(threads, BPPARAM) {
    if (is.null(threads) && .sharesCores(BPPARAM)) {
        max(.checkThreads(NULL) %/% BiocParallel::bpnworkers(BPPARAM), 1L)
    } else {
        threads
    }
}

# What a worker does with one file. Its 'failure' and 'warnings' travel as text.
.fileTask <- function(task, pass, shared, read, named, folder, threads,
                      calibration) {
    before <- options(BaySC.calibration = calibration)
    on.exit(options(before))
    said <- new.env(parent = emptyenv())
    said$warnings <- character()
    note <- function(warning) {
        said$warnings <- union(said$warnings, conditionMessage(warning))
        tryInvokeRestart("muffleWarning")
    }
    work <- function() {
        stamp <- .stamp(task$path)
        sides <- if (!is.null(folder)) .stamp(.sideFiles(task$path, named))
        container <- .container(read(task$path))
        # What reading itself changes, such as a log, is no input.
        sides <- sides[as.logical(Map(identical, sides, .stamp(names(sides))))]
        stamp <- c(stamp, .stamp(setdiff(.backingFiles(container), task$path)))
        stamp <- c(stamp, sides[!names(sides) %in% names(stamp)])
        both <- intersect(names(stamp), names(task$stamp))
        if (length(both) && !identical(stamp[both], task$stamp[both])) {
            .abort("It changed during the run; run it again.")
        }
        container$spill <- tempfile("baysc")
        on.exit(unlink(container$spill, recursive = TRUE))
        threads <- .checkThreads(threads, container$n)
        result <- pass(container, task$job, shared, threads)
        c(result, list(stamp = stamp, key = task$key, warnings = said$warnings))
    }
    tryCatch(
        {
            result <- withCallingHandlers(
                suppressMessages(work()),
                warning = note
            )
            .keepWork(result, folder, task$key)
        },
        error = function(error) list(failure = conditionMessage(error))
    )
}

.reportFiles <- function(results, files) {
    failures <- lapply(results, `[[`, "failure")
    failed <- lengths(failures) > 0L
    if (any(failed)) {
        .abort(
            "Cannot use the file ", .quoted(files[failed][[1L]]), ": ",
            failures[failed][[1L]], if (sum(failed) > 1L) {
                paste0(" Others fail too: ", .quoted(files[failed][-1L]), ".")
            }
        )
    }
    warnings <- lapply(results, `[[`, "warnings")
    sources <- split(rep(basename(files), lengths(warnings)), unlist(warnings))
    for (text in names(sources)) {
        .warn("In ", .quoted(sources[[text]], 3L), ": ", text)
    }
}
