# The published model. See .models() for what each part does.

.PAPER_MOST_CELLS <- 20000L

.paperModel <- function() {
    list(
        control = .paperControl, prepare = .preparePaper,
        chains = rust_paper_chains, summarise = .summarisePaper,
        restart = function(task, pool, options) NULL, consensus = FALSE
    )
}

.paperControl <- function(control) {
    control <- .mergeControl(control, list(
        sweeps = 60L, burnIn = NULL, k0 = 10, gamma = 1, initialK = 10L,
        maxK = 30L, proposals = 5L, dims = NULL
    ))
    strength <- function(name) {
        .checkScale(control[[name]], paste0("control$", name))
    }
    sweeps <- .controlCount(control, "sweeps", most = 1000000L)
    if (is.null(control$burnIn)) {
        control$burnIn <- sweeps %/% 2L
    }
    list(
        sweeps = sweeps,
        burnIn = .controlCount(control, "burnIn", 0L, sweeps - 1L),
        k0 = strength("k0"), gamma = strength("gamma"),
        initialK = .controlCount(control, "initialK", most = .MOST_DOMAINS),
        maxK = .controlCount(control, "maxK", 2L, .MOST_DOMAINS),
        proposals = .controlCount(control, "proposals", 0L, 1000L),
        dims = .controlCount(control, "dims", 3L, .MOST_DIMS, optional = TRUE)
    )
}

# Outside this range, rounding would swamp the sums of the block model.
.checkScale <- function(x, name) {
    if (!.isNumber(x) || x < 1e-6 || x > 1e6) {
        .abort("'", name, "' must be one number from 1e-6 to 1e6.")
    }
    as.numeric(x)
}

.preparePaper <- function(input, options) {
    if (length(input$used) > .PAPER_MOST_CELLS) {
        .abort(
            "model = \"paper\" compares all pairs of cells and takes at most ",
            .count(.PAPER_MOST_CELLS), ", but 'x' has ",
            .count(length(input$used)), "; use the default, model = ",
            "\"adaptive\", whose cost is linear."
        )
    }
    weights <- options$weights
    if (is.null(weights)) {
        weights <- list(vapply(input$modalities, function(modality) 1, 1))
    }
    powers <- options$resolution * unlist(weights)
    lapply(powers[powers > 0], .checkScale, "weights * resolution")
    if (any(options$lambda > 1e9)) {
        .abort("'lambda' must be at most 1e9.")
    }
    automatic <- input$graph
    graphs <- .paperGraphs(input, options$radius, automatic, options$threads)
    embedded <- .embedModalities(input, options)
    scores <- lapply(embedded, `[[`, "scores")

    tasks <- list()
    for (set in weights) {
        power <- options$resolution * set[set > 0]
        data <- list(scores = scores[set > 0], weights = power)
        for (graph in graphs) {
            tasks <- c(tasks, .paperTasks(data, set, graph, options))
        }
    }
    list(
        tasks = tasks, scores = scores,
        embedded = lapply(embedded, `[`, c("batches", "kept", "origin"))
    )
}

.paperTasks <- function(data, weights, graph, options) {
    settings <- c(options$control, list(k = options[["k"]]))
    lambda <- options$lambda
    if (is.null(lambda)) {
        domains <- c(options[["k"]], settings$initialK)[[1L]]
        evidence <- nrow(data$scores[[1L]]) * sum(data$weights)
        lambda <- c(0, domains / 2, evidence / 10, evidence / 2) / graph$degree
        lambda <- sort(unique(signif(lambda, 2L)))
    }
    lapply(lambda, function(value) {
        list(
            lambda = value, radius = graph$radius, weights = weights,
            data = data, graph = graph, settings = settings
        )
    })
}

# A graph for each radius. By default, those of about one and two rings of
# neighbours, or the automatic graph where the tissue suits neither.
.paperGraphs <- function(input, radius, automatic, threads) {
    if (!is.null(radius)) {
        return(lapply(radius, .spatialGraph, input = input, threads))
    }
    rings <- if (.isLattice(automatic)) c(1.5, 2.5) else c(3, 5)
    graphs <- lapply(signif(rings * automatic$spacing, 3L), function(radius) {
        tryCatch(
            .spatialGraph(input, radius, threads),
            bayscError = function(error) NULL
        )
    })
    graphs <- Filter(Negate(is.null), graphs)
    if (length(graphs)) graphs else list(automatic)
}

.summarisePaper <- function(prepared, task, pool, options) {
    used <- task$weights > 0
    support <- matrix(0, length(used), max(pool$domain))
    support[used, ] <- if (sum(used) == 1L) {
        1
    } else {
        .native(rust_paper_support(
            task$data, task$graph, task$settings$k0, pool$domain
        ))
    }
    atlas <- .paperAtlas(prepared, task, pool$domain, options$threads)
    list(support = t(support), atlas = atlas)
}

# This model's likelihood needs every fitted cell, so its domains are described
# as the default model would describe them.
.paperAtlas <- function(prepared, task, domain, threads) {
    graph <- task$graph
    lambda <- (task$lambda > 0) * .usualLambda(graph)
    view <- .viewFor(lambda)
    profiles <- .profiles(prepared$scores, task$weights, graph, view, threads)
    settings <- .adaptiveSettings(profiles, graph, .adaptiveControl(list()))
    data <- .native(rust_adaptive_search(
        list(profiles = profiles[[view]]$rows), graph,
        c(settings, lambda = lambda), 0L, threads
    ))
    frame <- profiles[[view]]$frame
    task <- list(data = data, graph = graph, lambda = lambda, frame = frame)
    .atlas(task, domain, threads)
}
