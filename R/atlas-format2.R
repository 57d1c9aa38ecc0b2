# Format 2 predicts as format 1 does, from the features that the fit kept, and
# adds a novelty. A migrated fit lacks 'rows' and 'reference'.

.predictFormat2 <- function(fit, input, threads, verbose) {
    atlas <- fit@details
    if (is.null(atlas$modalities[[1L]]$reference)) {
        # Format 1 never linked cells across the seams between samples.
        input$graph <- .spatialGraph(input, threads = threads)
    } else {
        input <- .linkCells(input, threads, verbose)
    }
    input$modalities <- Map(.keptFeatures, input$modalities, atlas$modalities)
    groups <- as.integer(.domainNames(fit))
    labels <- .predictFormat1(atlas, input, groups, threads)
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
