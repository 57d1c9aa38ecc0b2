# How many threads native code gets.

# What Slurm, Grid Engine, PBS, LSF and OpenMP users say that a job may use.
.CORE_VARIABLES <- c(
    "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "NCPUS",
    "PBS_NUM_PPN", "LSB_DJOB_NUMPROC", "OMP_THREAD_LIMIT"
)

# Beyond 8, a thread pays only if it has this many cells.
.CELLS_PER_THREAD <- 10000L

.checkThreads <- function(threads, cells = 0L) {
    if (is.null(threads)) {
        threads <- getOption("BaySC.threads", .usualThreads(cells))
    }
    .checkCount(threads, "threads", most = 1024L)
}

.usualThreads <- function(cells, cores = .native(rust_available_threads())) {
    allowed <- suppressWarnings(as.integer(Sys.getenv(.CORE_VARIABLES)))
    # R CMD check allows a package two cores.
    limit <- tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_"))
    checking <- nzchar(limit) || nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
    # Bioconductor's builders allow four, as BiocParallel has it.
    building <- isTRUE(as.logical(Sys.getenv("IS_BIOC_BUILD_MACHINE")))
    min(
        if (building) 4L, cores, allowed[which(allowed > 0L)],
        if (checking && limit != "false") 2L,
        max(8L, cells %/% .CELLS_PER_THREAD), 1024L
    )
}
