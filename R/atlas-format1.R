# Format 1: cuts and predictions. Saved fits rely on these answers staying as
# they are, so nothing here calls the code that fits a model.

# The part of each clustered cell, numbered from the largest.
.cutFormat1 <- function(tree, k) {
    most <- length(tree$from) + 1L
    parts <- seq_len(most)
    for (step in seq_len(most - k)) {
        parts[parts == tree$from[[step]]] <- tree$to[[step]]
    }
    parts <- parts[as.integer(tree$leaves)]
    order(order(-tabulate(parts, most)))[parts]
}

# Each cell's 'domain' and 'uncertainty', how many of each modality's features
# are 'missing', and the 'scores' that these came from. 'groups' has a number
# for each domain, which those that the user has merged share.
.predictFormat1 <- function(atlas, input, groups, threads) {
    graph <- input$graph
    placed <- Map(
        .placeFormat1, input$modalities, atlas$modalities,
        MoreArgs = list(input = input, graph = graph, threads = threads)
    )
    scores <- lapply(placed, `[[`, "scores")
    field <- atlas$field
    if (!is.na(field$rings)) {
        radius <- field$rings * graph$spacing
        graph <- tryCatch(
            .spatialGraph(input, radius, threads),
            bayscError = function(error) graph
        )
    }
    lambda <- field$lambda * (field$degree / max(graph$degree, 1))^field$falloff
    settings <- c(
        atlas$frame, list(lambda = lambda, seed = .drawSeed(), groups = groups)
    )
    labels <- .native(rust_format1_label(
        scores, graph, atlas$classifier, settings, threads
    ))
    absent <- vapply(placed, `[[`, 1L, "missing")
    c(labels, list(scores = scores, missing = absent))
}

# The scores of new cells, aligned with the fitted ones.
.placeFormat1 <- function(modality, fitted, input, graph, threads) {
    project <- function(batch) {
        .project(fitted$projection, modality, input$used, batch, threads)
    }
    placed <- project(NULL)
    if (is.null(fitted$anchors)) {
        return(placed)
    }
    choices <- list(placed$scores)
    if (.holdsCounts(modality)) {
        choices[[2L]] <- project(input$batch)$scores
    }
    placed$scores <- .native(rust_format1_place(
        choices, placed$size, graph, as.integer(input$batch), fitted$anchors,
        threads
    ))
    if (fitted$projection$standardize) {
        placed$scores <- .standardizeScores(placed$scores, "'x'")
    }
    placed
}
