# The default model. See .models() for what each part does.

.adaptiveModel <- function() {
    list(
        control = .adaptiveControl, prepare = .prepareAdaptive,
        run = .runAdaptive, finish = function(prepared, task, run, options) run
    )
}

.adaptiveControl <- function(control) {
    control <- .mergeControl(control, list(
        sweeps = 6L, burnIn = NULL, maxK = 100L, landmarks = 2000L,
        dims = NULL, technical = FALSE, sketch = .SKETCH_CELLS
    ))
    sweeps <- .controlCount(control, "sweeps", most = 10000L)
    if (is.null(control$burnIn)) {
        control$burnIn <- sweeps %/% 3L
    }
    list(
        sweeps = sweeps,
        burnIn = .controlCount(control, "burnIn", 0L, sweeps - 1L),
        maxK = .controlCount(control, "maxK", 2L, .MOST_DOMAINS),
        landmarks = .controlCount(control, "landmarks", 500L),
        dims = .controlCount(control, "dims", 3L, .MOST_DIMS, optional = TRUE),
        sketch = .controlCount(control, "sketch", 1000L),
        technical = .checkFlag(control$technical, "control$technical")
    )
}

# Few cells leave the chains further apart, and make more of them cheap.
.usualChains <- function(cells) {
    if (cells > 20000L) 48L else 96L
}

.prepareAdaptive <- function(input, options) {
    graphs <- lapply(
        options$radius, .spatialGraph,
        input = input, options$threads
    )
    prepared <- .embedInput(input, options, options$control$sketch)
    options$progress$enter("profiles")
    lambda <- options$lambda
    searching <- is.null(lambda) && options$tuning
    bases <- c(.basisFor(lambda), if (searching) "plain")
    sets <- if (is.null(options$weights)) list(numeric()) else options$weights
    sets <- lapply(sets, .profiles, prepared, bases, options$threads)
    lapply(sets, .reportNoPattern, options)
    # One modality needs no support computed, so its scores can be freed.
    if (length(prepared$scores) == 1L) {
        prepared$scores <- NULL
    }
    prepared <- .profileAll(prepared, sets, input, options)
    for (profiles in prepared$profiles) {
        for (graph in if (length(graphs)) graphs else list(input$graph)) {
            tasks <- .adaptiveTasks(profiles, graph, input, options)
            prepared$tasks <- c(prepared$tasks, tasks)
        }
    }
    prepared
}

.adaptiveTasks <- function(profiles, graph, input, options) {
    lambda <- options$lambda
    if (is.null(lambda)) {
        factors <- if (options$tuning) c(0, 0.5, 1, 2) else 1
        lambda <- if (profiles$patterned) factors * .usualLambda(graph) else 0
    }
    lapply(lambda, .adaptiveTask, profiles, graph, input, options)
}

.adaptiveTask <- function(lambda, profiles, graph, input, options) {
    typed <- .typesAmong(input, profiles$weights)
    basis <- .basisFor(lambda)
    # Deviances compare only when all are taken on the same profiles.
    judged <- if (profiles$patterned) "spatial" else "plain"
    chains <- c(options$chains, .usualChains(length(input$used)))[[1L]]
    list(
        lambda = lambda, radius = graph$radius, weights = profiles$weights,
        graph = graph, frame = profiles[[basis]]$frame,
        data = c(.section(profiles[[basis]]$rows, input, typed), list(
            patterned = profiles$patterned,
            judged = if (judged != basis) profiles[[judged]]$rows
        )),
        settings = c(
            options$control, options[c("scale", "resolution", "seed")],
            profiles[c("candidates", "patterned")],
            list(
                lambda = lambda, count = options[["k"]], typed = typed$leading,
                chains = chains, calibration = .calibration()
            )
        )
    )
}

# What native code takes as the cells of an 'input', with the profiles in
# 'rows'. 'typed' is the .typesAmong() its modalities.
.section <- function(rows, input, typed) {
    list(
        profiles = rows, reused = FALSE, samples = as.integer(input$sample),
        types = typed$codes
    )
}

.runAdaptive <- function(tasks, options) {
    # Numbered as they appear, so that the labels' names change no draw.
    marks <- options$marks
    labels <- unique(marks[!is.na(marks)])
    codes <- match(as.integer(marks), as.integer(labels), 0L)
    .eachTask(tasks, options$progress, function(task, progress) {
        data <- c(task$data, list(marks = codes))
        data$reused <- options$tuning
        found <- .native(rust_fit(
            data, task$graph, task$settings, options$threads, progress
        ))
        run <- c(.withPlace(found$fit, task), list(
            agreement = matrix(found$agreement, length(found$traces)),
            criterion = unlist(found[c("mDIC", "pD")]),
            trace = .joinTraces(found$traces)
        ))
        if (!is.null(marks)) {
            run$details$names <- .nameGuided(run$origins, labels)
            run$details$marked <- sum(codes > 0L)
            .reportPlaceless(marks, labels[found$placeless], options$verbose)
        }
        run
    })
}

# A native 'fit', with what brings other cells to its model: the 'frame' of
# their profiles, and the 'field'. In another graph, lambda times the degree
# stays the same, and so does the radius in spacings.
.withPlace <- function(fit, task) {
    graph <- task$graph
    fit$details$frame <- task$frame
    fit$details$field <- c(task$settings[c("lambda", "sweeps", "burnIn")], list(
        degree = max(graph$degree, 1), rings = graph$radius / graph$spacing,
        neighbours = graph$neighbours
    ))
    fit
}
