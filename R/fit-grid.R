# Fits a model at every point of a grid. A plain fit is a grid of one point.

# A model is a list of:
#
# * control(control):
#   Checks the user's list and fills in the defaults, which include 'maxK'.
# * prepare(input, options):
#   Does the work that grid points share. Returns the .embedInput() with
#   'tasks', one for each point. 'options' may hold vectors 'lambda' and
#   'radius' and a list 'weights'; the model chooses what is NULL, and offers
#   more values if 'tuning'. A task has 'data', which says whether it is
#   'patterned', 'graph', 'settings', 'lambda', 'radius' (NA if the graph has
#   none) and the named 'weights'.
# * run(tasks, options):
#   For each task: the 'domain' of its cells, their 'draws', and the chains'
#   'agreement', 'criterion' and 'trace'.
# * finish(prepared, task, run, options):
#   That run for all cells, with their 'uncertainty' and the fit's 'details'.
# * criterion(task, run):
#   If the model chooses among grid points, the number that it minimises.
.models <- function() {
    list(adaptive = .adaptiveModel(), paper = .paperModel())
}

# The 'fit' of a linked 'input' at the best point, and each used cell's 'domain'
# and 'uncertainty'.
.fitInput <- function(input, marks, options) {
    options$marks <- marks
    grid <- .fitGrid(input, options)
    best <- which.min(c(grid$table[["criterion"]], Inf))
    task <- grid$prepared$tasks[[best]]
    finish <- .models()[[options$model]]$finish
    run <- finish(grid$prepared, task, grid$runs[[best]], options)
    fit <- .newFit(input, options, grid$prepared, task, run)
    options$progress$close()
    .inform(
        options$verbose && nrow(grid$table) > 1L, "Chose ",
        .describeSmoothing(fit), ", among ", nrow(grid$table), " settings."
    )
    .warnOfLambda(grid, best, options)
    .warnOfChains(fit)
    c(list(fit = fit), run[c("domain", "uncertainty")])
}

.fitGrid <- function(input, options) {
    cells <- length(input$used)
    if (isTRUE(options[["k"]] > cells)) {
        .abort("'k' must be at most the number of cells, ", .count(cells), ".")
    }
    model <- .models()[[options$model]]
    options$seed <- .drawSeed()
    prepared <- model$prepare(input, options)
    .warnOfBatches(
        lapply(prepared$embedded, `[[`, "batches"),
        levels(input$batch)[input$inferred]
    )
    options$progress$enter("chains")
    runs <- model$run(prepared$tasks, options)
    options$progress$enter("summary")
    .freeMemory(cells)
    rows <- Map(.gridRow, prepared$tasks, runs, list(model$criterion))
    list(prepared = prepared, runs = runs, table = do.call(rbind, rows))
}

# Calls run(task, progress) on each task, under one part of the 'bar' each.
.eachTask <- function(tasks, bar, run) {
    lapply(seq_along(tasks), function(i) {
        run(tasks[[i]], function(done) bar$set((i - 1 + done) / length(tasks)))
    })
}

# 'traces' has each chain's 'k', 'logPosterior' and 'kept', by sweep.
.joinTraces <- function(traces) {
    each <- function(field) unlist(lapply(traces, `[[`, field))
    sweeps <- lengths(lapply(traces, `[[`, "k"))
    data.frame(
        chain = rep(seq_along(traces), sweeps), sweep = sequence(sweeps),
        k = each("k"), logPosterior = each("logPosterior"), kept = each("kept")
    )
}

.gridRow <- function(task, run, criterion) {
    row <- data.frame(
        lambda = task$lambda, radius = task$radius, k = max(run$domain),
        as.list(run$criterion), agreement = .meanAgreement(run$agreement)
    )
    if (length(task$weights) > 1L) {
        row[paste0("weight_", names(task$weights))] <- as.list(task$weights)
    }
    if (!is.null(criterion)) {
        row$criterion <- criterion(task, run)
    }
    row
}

# NA for a single chain.
.meanAgreement <- function(agreement) {
    if (nrow(agreement) > 1L) {
        mean(agreement[lower.tri(agreement)])
    } else {
        NA_real_
    }
}
