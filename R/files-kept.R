# Work that is kept in a folder, under a key of all that it depends on.

.digest <- function(value) {
    build <- utils::packageDescription("BaySC", fields = c("Version", "Built"))
    # Version 2 writes a sequence alike, whether or not R has expanded it.
    rlang::hash(serialize(list(unlist(build), value), NULL, version = 2L))
}

# NULL if there is none, or it is damaged.
.keptWork <- function(folder, key) {
    path <- file.path(folder, paste0(key, ".rds"))
    if (length(path) && file.exists(path)) {
        tryCatch(readRDS(path), error = function(error) NULL)
    }
}

# It appears whole or not at all, whenever its process is killed. A run needs no
# kept work, so a failure only adds to its 'warnings'.
.keepWork <- function(work, folder, key) {
    if (is.null(folder)) {
        return(work)
    }
    draft <- tempfile(paste0("draft", Sys.getpid()), folder)
    on.exit(unlink(draft))
    kept <- suppressWarnings(try(silent = TRUE, {
        saveRDS(work, draft, compress = FALSE)
        file.rename(draft, file.path(folder, paste0(key, ".rds")))
    }))
    work$warnings <- c(work$warnings, if (!isTRUE(kept)) .UNKEPT)
    work
}

.UNKEPT <- paste(
    "Work could not be written to 'workDir', so a rerun will repeat it; check",
    "that folder and its free space."
)

# For each path, the sizes and times of the file, or of all in the folder.
.stamp <- function(paths) {
    lapply(stats::setNames(nm = paths), function(path) {
        inside <- list.files(path, full.names = TRUE, recursive = TRUE)
        inside <- sort(inside, method = "radix")
        info <- file.info(c(path, inside), extra_cols = FALSE)
        unname(unlist(lapply(info[c("size", "mtime", "ctime")], as.numeric)))
    })
}

.isCurrent <- function(stamp) {
    !is.null(stamp) && identical(stamp, .stamp(names(stamp)))
}

# The files behind the delayed assays, but not those that reading has just made.
.backingFiles <- function(container) {
    paths <- lapply(container$experiments, function(experiment) {
        lapply(lapply(experiment$assays(), experiment$get), function(values) {
            if (methods::is(values, "DelayedArray")) {
                DelayedArray::seedApply(values, attr, "filepath")
            }
        })
    })
    paths <- as.character(unique(unlist(paths, use.names = FALSE)))
    paths[!startsWith(paths, file.path(tempdir(), "HDF5Array_dump"))]
}

# Other files that 'read' may take in for a 'path': those that it names, and
# those beside the path whose names start with the same stem.
.sideFiles <- function(path, named) {
    beside <- list.files(dirname(path), full.names = TRUE)
    stem <- .fileStems(path)
    rest <- substring(basename(beside), nchar(stem) + 1L)
    beside <- beside[startsWith(basename(beside), stem) & grepl("^[-._]", rest)]
    paths <- setdiff(c(named, beside), path)
    paths[utils::file_test("-f", paths)]
}
