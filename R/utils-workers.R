# What all work on BiocParallel back ends shares.

.usesWorkers <- function(BPPARAM) {
    !is.null(BPPARAM) && !methods::is(BPPARAM, "SerialParam")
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
