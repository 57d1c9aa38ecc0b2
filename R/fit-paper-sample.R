# The paper's model compares all pairs of cells. Beyond its limit it learns on
# patches of the tissue, and the default model's labeller gives the other cells
# their domains.

.PAPER_MOST_CELLS <- 20000L
.PAPER_SAMPLED_CELLS <- 5000L

# The cells on which the model runs, as a linked input. It has their 'scores',
# and their positions 'at' among the used cells of the whole 'input'.
.paperSample <- function(input, prepared, threads) {
    if (length(input$used) <= .PAPER_MOST_CELLS) {
        return(c(input, list(
            scores = prepared$scores, at = seq_along(input$used)
        )))
    }
    sketch <- prepared$sketch
    cells <- length(sketch$used)
    # A patch from each of many samples could be too many cells.
    sketch[c("givenSample", "batch")] <- list(gl(1L, cells))
    sample <- .inPatches(
        sketch, .PAPER_SAMPLED_CELLS / cells, 1L, .PATCH_CELLS, threads
    )
    sample$scores <- lapply(prepared$scores, `[`, sample$at, TRUE, drop = FALSE)
    if (!is.null(sketch$at)) {
        sample$at <- sketch$at[sample$at]
    }
    sample$sample <- .asGroups(sample$sample)
    sample$coords <- input$coords[sample$at, , drop = FALSE]
    sample
}

# This model's likelihood needs every fitted cell, so its domains are described
# as the default model would describe them.
.finishPaper <- function(prepared, task, run, options) {
    input <- prepared$input
    graph <- task$graph
    if (length(task$at) < length(input$used)) {
        graph <- if (is.na(task$radius)) {
            input$graph
        } else {
            .spatialGraph(input, task$radius, options$threads)
        }
    }
    options[c("control", "chains")] <- list(.adaptiveControl(list()), 48L)
    options$seed <- task$settings$seed
    lambda <- (task$lambda > 0) * .usualLambda(graph)
    described <- .adaptiveTask(lambda, task$profiles, graph, input, options)
    adopted <- c(run[c("draws", "domain")], list(cells = task$at))
    fit <- .withPlace(.native(rust_adopt(
        described$data, graph, described$settings, adopted, options$threads
    )), described)
    fit$uncertainty <- .native(rust_affinity(
        fit$draws, seq_along(fit$origins), TRUE, options$threads
    ))
    replace(run, names(fit), fit)
}
