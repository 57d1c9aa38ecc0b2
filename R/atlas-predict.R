# Labels new cells with what a fit keeps of its domains.

# The .labelCells() of the 'input', and their 'novelty'.
.predictInput <- function(fit, input, threads, verbose) {
    atlas <- fit@details
    input <- .linkCells(input, threads, verbose, atlas$field$neighbours)
    input$modalities <- Map(.keptFeatures, input$modalities, atlas$modalities)
    labels <- .labelCells(atlas, input, as.integer(.domainNames(fit)), threads)
    used <- fit@weights > 0
    novelty <- Map(
        .novelty, input$modalities[used], atlas$modalities[used],
        labels$scores[used],
        MoreArgs = list(input, labels$domain, threads)
    )
    labels$novelty <- unname(do.call(pmax, unname(novelty)))
    labels
}

# Features without distinct names can only be matched by position.
.keptFeatures <- function(modality, fitted) {
    if (length(fitted$rows) && length(modality$rows) == fitted$offered) {
        kept <- .keepFeatures(modality, fitted$rows)
        names <- as.character(kept$features)
        if (identical(names, fitted$projection$features)) {
            return(kept)
        }
    }
    modality
}

# Each cell's 'domain' and 'uncertainty', how many of each modality's features
# are 'missing', and the 'scores' that these came from. 'groups' has a number
# for each domain, which those that the user has merged share.
.labelCells <- function(atlas, input, groups, threads) {
    graph <- input$graph
    placed <- Map(
        .placeCells, input$modalities, atlas$modalities,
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
    labels <- .native(rust_label(
        scores, graph, atlas$classifier, settings, threads
    ))
    absent <- vapply(placed, `[[`, 1L, "missing")
    c(labels, list(scores = scores, missing = absent))
}

# The scores of new cells, aligned with the fitted ones.
.placeCells <- function(modality, fitted, input, graph, threads) {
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
    placed$scores <- .native(rust_place(
        choices, graph, as.integer(input$batch), fitted$anchors, threads
    ))
    if (fitted$projection$standardize) {
        placed$scores <- .standardizeScores(placed$scores, "'x'")
    }
    placed
}
