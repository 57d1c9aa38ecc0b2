# Runs the paper's chains, on this process's threads or through BPPARAM. Each
# depends only on its task, the seed and its index.

.runPaper <- function(tasks, options) {
    chains <- seq_len(c(options$chains, 6L)[[1L]])
    runs <- if (.usesWorkers(options$BPPARAM)) {
        .runOnWorkers(tasks, chains, options$BPPARAM)
    } else {
        .eachTask(tasks, options$progress, function(task, progress) {
            .runChains(task, chains, options$threads, progress)
        })
    }
    Map(.poolChains, runs, tasks, options$threads)
}

.runOnWorkers <- function(tasks, chains, BPPARAM) {
    tasks <- lapply(tasks, .portableTask)
    point <- rep(seq_along(tasks), each = length(chains))
    jobs <- Map(list, task = tasks[point], chain = rep(chains, length(tasks)))
    runs <- .keepingSeed(
        BiocParallel::bplapply(jobs, .runJob, BPPARAM = BPPARAM)
    )
    failure <- Find(function(run) !is.null(run$failure), runs)
    if (!is.null(failure)) {
        .abort(failure$failure)
    }
    unname(split(runs, point))
}

.portableTask <- function(task) {
    c(task[c("data", "settings")], list(graph = .portableGraph(task$graph)))
}

.runChains <- function(task, chains, threads, progress) {
    .native(rust_paper_chains(
        task$data, task$graph, task$settings, chains, threads, progress
    ))
}

# Our errors travel back as text, because BiocParallel would wrap them.
.runJob <- function(job) {
    tryCatch(
        .runChains(job$task, job$chain, 1L, NULL)[[1L]],
        bayscError = function(error) list(failure = conditionMessage(error))
    )
}

# Dahl's estimate, from the draws of all 'chains' together.
.poolChains <- function(chains, task, threads) {
    each <- function(field) lapply(chains, `[[`, field)
    pool <- .native(rust_pool_draws(each("draws"), length(task$at), threads))
    c(pool[c("domain", "draws")], list(
        agreement = matrix(pool$agreement, length(chains)),
        criterion = c(
            mDIC = mean(unlist(each("mDIC"))), pD = mean(unlist(each("pD")))
        ),
        trace = .joinTraces(each("trace"))
    ))
}
