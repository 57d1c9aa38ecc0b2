# The default model. See .models() for what each part does.

.adaptiveModel <- function() {
    list(
        control = .adaptiveControl, prepare = .prepareAdaptive,
        chains = rust_adaptive_chains, summarise = .summariseAdaptive,
        restart = .restartAdaptive, consensus = TRUE
    )
}

# Every sweep after the burn-in is kept, so this bounds the stored draws.
.MOST_DRAWS <- 100L

.adaptiveControl <- function(control) {
    control <- .mergeControl(control, list(
        sweeps = 12L, burnIn = NULL, maxK = 100L, landmarks = 20000L,
        dims = NULL, technical = FALSE
    ))
    sweeps <- .controlCount(control, "sweeps", most = 10000L)
    earliest <- max(0L, sweeps - .MOST_DRAWS)
    if (is.null(control$burnIn)) {
        control$burnIn <- max(sweeps %/% 3L, earliest)
    }
    list(
        sweeps = sweeps,
        burnIn = .controlCount(control, "burnIn", earliest, sweeps - 1L),
        maxK = .controlCount(control, "maxK", 2L, .MOST_DOMAINS),
        landmarks = .controlCount(control, "landmarks", 500L),
        dims = .controlCount(control, "dims", 3L, .MOST_DIMS, optional = TRUE),
        technical = .checkFlag(control$technical, "control$technical")
    )
}

.prepareAdaptive <- function(input, options) {
    threads <- options$threads
    automatic <- input$graph
    graphs <- lapply(options$radius, .spatialGraph, input = input, threads)
    embedded <- .embedModalities(input, options)
    scores <- lapply(embedded, `[[`, "scores")

    options$typed <- any(unlist(lapply(input$modalities, `[[`, "types")))
    tasks <- list()
    sets <- if (is.null(options$weights)) list(numeric()) else options$weights
    for (weights in sets) {
        profiles <- .adaptiveProfiles(scores, weights, automatic, options)
        for (graph in if (length(graphs)) graphs else list(automatic)) {
            tasks <- c(
                tasks, .adaptiveTasks(profiles, graph, input$sample, options)
            )
        }
    }
    # One modality needs no support computed, so its scores can be freed.
    list(
        tasks = tasks, scores = if (length(scores) > 1L) scores,
        embedded = lapply(embedded, `[`, c("batches", "kept", "origin"))
    )
}

.adaptiveProfiles <- function(scores, weights, graph, options) {
    lambda <- options$lambda
    views <- c(.viewFor(lambda), if (is.null(lambda) && options$tuning) "plain")
    profiles <- .profiles(scores, weights, graph, views, options$threads)
    .reportNoPattern(profiles, options)
    profiles
}

.adaptiveTasks <- function(profiles, graph, sample, options) {
    lambda <- options$lambda
    if (is.null(lambda)) {
        factors <- if (options$tuning) c(0, 0.5, 1, 2) else 1
        usual <- .usualLambda(graph)
        lambda <- if (profiles$patterned) factors * usual else 0
    }
    settings <- .adaptiveSettings(
        profiles, graph, options$control, options$typed
    )
    judged <- if (profiles$patterned) "spatial" else "plain"
    lapply(lambda, function(value) {
        # Deviances compare only when all are taken on the same profiles.
        fitted <- .viewFor(value)
        data <- list(
            profiles = profiles[[fitted]]$rows, samples = as.integer(sample),
            patterned = profiles$patterned,
            judged = if (judged != fitted) profiles[[judged]]$rows
        )
        found <- .native(rust_adaptive_search(
            data, graph, c(settings, lambda = value), options$chains,
            options$threads
        ))
        list(
            lambda = value, radius = graph$radius, weights = profiles$weights,
            data = c(data, found), graph = graph, settings = settings,
            frame = profiles[[fitted]]$frame
        )
    })
}

# 'typed' says whether some modality is cell types.
.adaptiveSettings <- function(profiles, graph, control, typed = FALSE) {
    c(control, list(
        typed = as.integer(typed),
        spots = as.integer(.isLattice(graph) && !typed),
        modalities = sum(profiles$weights > 0), calibration = .calibration()
    ))
}

# Halving the resolution divides the number of domains by 1.6.
.RESOLUTION_POWER <- 0.7

# 'k' and 'resolution' start from a cut of the domains that were inferred.
.restartAdaptive <- function(task, pool, options) {
    k <- options[["k"]]
    found <- max(pool$domain)
    if (is.null(k) && found > 1L) {
        most <- min(options$control$maxK, length(task$data$starts[[1L]]))
        k <- round(found * options$resolution^.RESOLUTION_POWER)
        k <- as.integer(max(min(k, most), 1L))
    }
    if (is.null(k) || (is.null(options[["k"]]) && k == found)) {
        return(NULL)
    }
    task$data$starts <- .native(rust_adaptive_restart(
        task$data, pool$domain, k, options$chains, options$threads
    ))
    task$settings$k <- k
    task
}

.summariseAdaptive <- function(prepared, task, pool, options) {
    support <- 1
    if (length(task$weights) > 1L) {
        data <- list(scores = prepared$scores, weights = task$weights)
        support <- .native(rust_profile_support(data, pool$domain))
    }
    list(
        support = matrix(
            support, max(pool$domain), length(task$weights),
            byrow = TRUE
        ),
        atlas = .atlas(task, pool$domain, options$threads)
    )
}
