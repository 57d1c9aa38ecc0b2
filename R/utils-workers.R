# What all work on BiocParallel back ends shares.

.usesWorkers <- function(BPPARAM) {
    !is.null(BPPARAM) && !methods::is(BPPARAM, "SerialParam")
}

# Whether the workers run on this machine. Others are named by their hosts.
.sharesCores <- function(BPPARAM) {
    if (!methods::is(BPPARAM, "SnowParam")) {
        return(FALSE)
    }
    workers <- BiocParallel::bpworkers(BPPARAM)
    here <- c("localhost", "127.0.0.1", Sys.info()[["nodename"]])
    !is.character(workers) || all(workers %in% here)
}

# Evaluates 'code' and leaves R's random numbers where they were.
.keepingSeed <- function(code) {
    workspace <- globalenv()
    seed <- workspace$.Random.seed
    if (!is.null(seed)) {
        on.exit(workspace$.Random.seed <- seed)
    }
    code
}
