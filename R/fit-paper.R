# The published model. See .models() for what each part does.

# The evidence for more domains grows with the square of the number of cells, so
# larger sections are tempered to the rows of one of this size.
.PAPER_TEMPERED_CELLS <- 500

.paperModel <- function() {
    list(
        control = .paperControl, prepare = .preparePaper,
        run = .runPaper, finish = .finishPaper, criterion = .paperCriterion
    )
}

.paperControl <- function(control) {
    control <- .mergeControl(control, list(
        sweeps = 60L, burnIn = NULL, k0 = 10, gamma = 1, initialK = 10L,
        maxK = 30L, proposals = NULL, dims = NULL, sampler = "collapsed",
        temper = NULL
    ))
    sampler <- .checkChoice(
        control$sampler, "control$sampler", c("collapsed", "published")
    )
    if (is.null(control$proposals)) {
        control$proposals <- if (sampler == "published") 0L else 5L
    }
    if (sampler == "published" && !isTRUE(control$proposals == 0)) {
        .abort(
            "The published sampler moves single cells only; leave ",
            "'control$proposals' out."
        )
    }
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
        dims = .controlCount(control, "dims", 3L, .MOST_DIMS, optional = TRUE),
        sampler = sampler,
        temper = if (!is.null(control$temper)) strength("temper")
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
    weights <- options$weights
    if (is.null(weights)) {
        weights <- list(vapply(input$modalities, function(modality) 1, 1))
    }
    powers <- options$resolution * unlist(weights)
    lapply(powers[powers > 0], .checkScale, "weights * resolution")
    if (any(options$lambda > 1e9)) {
        .abort("'lambda' must be at most 1e9.")
    }
    prepared <- .embedInput(input, options, .SKETCH_CELLS)
    sample <- .paperSample(input, prepared, options$threads)
    graphs <- .paperGraphs(sample, options$radius, options$threads)
    sets <- lapply(weights, .profiles, prepared, .BASES, options$threads)
    prepared <- .profileAll(prepared, sets, input, options)
    tasks <- list()
    for (index in seq_along(weights)) {
        set <- weights[[index]]
        profiles <- prepared$profiles[[index]]
        data <- list(
            scores = sample$scores[set > 0], patterned = profiles$patterned,
            weights = options$resolution * set[set > 0]
        )
        if (options$control$sampler != "published") {
            .reportNoPattern(profiles, options)
        }
        shared <- list(
            weights = set, data = data, profiles = profiles, at = sample$at
        )
        for (graph in graphs) {
            tasks <- c(tasks, .paperTasks(shared, graph, options))
        }
    }
    if (is.null(options$lambda) && is.null(options$radius)) {
        tasks <- Filter(function(task) {
            # Without a field, the radius makes no difference.
            task$lambda > 0 || identical(task$radius, graphs[[1L]]$radius)
        }, tasks)
    }
    c(prepared, list(tasks = tasks, input = input))
}

# 'shared' is the part of a task that the 'graph' and lambda do not change.
.paperTasks <- function(shared, graph, options) {
    data <- shared$data
    settings <- c(
        options$control, list(count = options[["k"]], seed = options$seed)
    )
    if (is.null(settings$temper)) {
        share <- min(.PAPER_TEMPERED_CELLS / nrow(data$scores[[1L]]), 1)
        settings$temper <- if (settings$sampler == "published") 1 else share
    }
    lambda <- options$lambda
    if (is.null(lambda)) {
        lambda <- .paperLambdas(data, graph, settings)
        # The published sampler leaves this safeguard to mDIC.
        if (!data$patterned && settings$sampler != "published") {
            lambda <- 0
        }
    }
    lapply(lambda, function(value) {
        c(shared, list(
            lambda = value, radius = graph$radius, graph = graph,
            settings = c(settings, lambda = value)
        ))
    })
}
