# Runs the chains of every task, on this process's threads or through BPPARAM.

# Returns a list for each task, with an element for each chain.
.runTasks <- function(tasks, model, seed, options) {
    chains <- seq_len(options$chains)
    BPPARAM <- options$BPPARAM
    if (!.usesWorkers(BPPARAM)) {
        bar <- options$progress
        runs <- lapply(seq_along(tasks), function(i) {
            progress <- function(done) bar$set((i - 1 + done) / length(tasks))
            .runChains(
                tasks[[i]], model, chains, seed, options$threads, progress
            )
        })
        return(runs)
    }

    tasks <- lapply(tasks, function(task) {
        task$graph <- .portableGraph(task$graph)
        task$data$searched <- NULL
        for (name in c("profiles", "judged")) {
            if (!is.null(task$data[[name]])) {
                exported <- .native(rust_export_profiles(task$data, name))
                task$data[[name]] <- exported
            }
        }
        task
    })
    point <- rep(seq_along(tasks), each = length(chains))
    jobs <- Map(.job, tasks[point], rep(chains, length(tasks)))
    runs <- .keepingSeed(BiocParallel::bplapply(
        jobs, .runJob,
        model = model, seed = seed, BPPARAM = BPPARAM
    ))
    failure <- Find(function(run) !is.null(run$failure), runs)
    if (!is.null(failure)) {
        .abort(failure$failure)
    }
    unname(split(runs, point))
}

.usesWorkers <- function(BPPARAM) {
    !is.null(BPPARAM) && !methods::is(BPPARAM, "SerialParam")
}

# A worker needs no start but its own chain's.
.job <- function(task, chain) {
    if (length(task$data$starts)) {
        task$data$starts[-chain] <- list(NULL)
    }
    list(task = task, chain = chain)
}

.runChains <- function(task, model, chains, seed, threads, progress) {
    settings <- c(task$settings, lambda = task$lambda, seed = seed)
    .native(.models()[[model]]$chains(
        task$data, task$graph, settings, chains, threads, progress
    ))
}

# Our errors travel back as text, because BiocParallel would wrap them.
.runJob <- function(job, model, seed) {
    tryCatch(
        .runChains(job$task, model, job$chain, seed, 1L, NULL)[[1L]],
        bayscError = function(error) list(failure = conditionMessage(error))
    )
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
