# Checks the arguments of bayscFiles().

# What every pass over the files needs.
.fileRun <- function(files, read, workDir, threads, BPPARAM, verbose) {
    .checkBackEnd(BPPARAM)
    if (!is.function(read)) {
        .abort("'read' must be a function of one path, such as readRDS.")
    }
    if (!is.null(workDir)) {
        dir.create(.checkString(workDir, "workDir"), FALSE, TRUE)
        if (!dir.exists(workDir) || file.access(workDir, 2L) != 0L) {
            .abort("Cannot write to the 'workDir' ", .quoted(workDir), ".")
        }
        workDir <- normalizePath(workDir)
    }
    list(
        files = .checkFiles(files), read = .portableFunction(read),
        folder = workDir, threads = threads, BPPARAM = BPPARAM,
        verbose = verbose
    )
}

# Whole paths, as workers may start in another folder.
.checkFiles <- function(files) {
    if (!is.character(files) || !length(files) || anyNA(files)) {
        .abort("'files' must be a character vector of paths, without NA.")
    }
    missing <- !file.exists(files)
    if (any(missing)) {
        .abort("There is no file ", .quoted(files[missing]), "; check 'files'.")
    }
    paths <- file.path(normalizePath(dirname(files)), basename(files))
    if (anyDuplicated(paths)) {
        .abort("'files' has ", .quoted(files[duplicated(paths)]), " twice.")
    }
    if (!is.null(names(files)) && !.areDistinct(names(files))) {
        .abort("The names of 'files' must all differ, and none be empty.")
    }
    stats::setNames(paths, names(files))
}

# A 'batch' for each of the 'files' may be named by their names, paths or stems.
.inFileOrder <- function(batch, files) {
    if (length(batch) != length(files)) {
        return(batch)
    }
    keys <- Filter(.areDistinct, list(
        names(files), unname(files), basename(files), .fileStems(files),
        basename(dirname(files))
    ))
    found <- vapply(keys, function(own) sum(own %in% names(batch)), 1L)
    .inOrderOf(batch, keys[[which.max(found)]], "batch")
}

.fileStems <- function(files) {
    sub("[.][[:alnum:]]+([.]gz)?$", "", basename(files))
}

# The 'arguments' with which .readInput() reads each of so many 'files'.
.fileReading <- function(arguments, batch, radius, files) {
    for (name in c("cellTypes", "sample")) {
        if (!is.null(arguments[[name]])) {
            .checkString(arguments[[name]], name)
        }
    }
    if (!is.null(arguments$coords) && !is.character(arguments$coords)) {
        .abort("'coords' must name columns that each file has.")
    }
    column <- .columnName(batch)
    perFile <- is.atomic(batch) && length(batch) == files && !anyNA(batch)
    if (!any(is.null(batch), isFALSE(batch), length(column), perFile)) {
        .abort(
            "'batch' must be FALSE, the name of a column, or one value for ",
            "each of the ", files, " files."
        )
    }
    c(arguments, list(batch = column, radius = radius, units = is.null(batch)))
}
