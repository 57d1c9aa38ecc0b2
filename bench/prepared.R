# Embeds a data set once, so that the steps after the embedding can be run under
# many values of the constants.

internal <- asNamespace("BaySC")

# What 'fit', a function that calls baysc(), has once its counts are embedded.
prepare <- function(fit) {
    stopAt <- function(input, options) {
        embedded <- internal$.embedModalities(input, options)
        options$progress <- NULL
        input$graph <- internal$.portableGraph(input$graph)
        input$modalities <- lapply(input$modalities, function(modality) {
            if (isTRUE(modality$types)) modality else list()
        })
        invokeRestart("prepared", list(
            input = input[c("modalities", "used", "n", "sample", "graph")],
            options = options, scores = lapply(embedded, `[[`, "scores")
        ))
    }
    usual <- internal$.prepareAdaptive
    utils::assignInNamespace(".prepareAdaptive", stopAt, "BaySC")
    on.exit(utils::assignInNamespace(".prepareAdaptive", usual, "BaySC"))
    withRestarts(fit(), prepared = identity)
}

# Each cell's domain, from one thread.
refit <- function(prepared, constants = list(), chains = 1L, k = NULL) {
    withr::local_options(BaySC.calibration = constants)
    input <- prepared$input
    options <- utils::modifyList(prepared$options, list(
        chains = chains, threads = 1L, k = k,
        progress = internal$.progressBar(FALSE, 0)
    ))
    profiles <- internal$.adaptiveProfiles(
        prepared$scores, numeric(), input, options
    )
    # As for workers, the search leaves the graph as it is.
    shared <- replace(options, "BPPARAM", list(NA))
    task <- internal$.adaptiveTasks(profiles, input$graph, input, shared)[[1L]]
    draw <- function(task) {
        runs <- internal$.runTasks(list(task), "adaptive", 1, options)[[1L]]
        internal$.poolRuns(
            runs, task, length(input$used), internal$.adaptiveModel(), options
        )
    }
    pool <- draw(task)
    if (!is.null(k)) {
        pool <- draw(internal$.restartAdaptive(task, pool, options))
    }
    pool$domain[internal$.positionsAmong(input$used, input$n)]
}
