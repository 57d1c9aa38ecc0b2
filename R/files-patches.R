# Patches of tissue that stand for a file, and their union over the files.

# The .inPatches() of a file, which can be sent to another process. Each 'index'
# has a stream of its own, or arrays would all give the same spots.
.filePatches <- function(input, index, share, least, size, threads,
                         seeds = NULL) {
    patches <- .inPatches(input, share, least, size, threads, index, seeds)
    patches$graph <- .portableGraph(patches$graph)
    patches
}

# The 'patches' of all files as one linked input, without its modalities. Each
# cell has its 'file', and its 'position' among the used cells there.
.joinPatches <- function(patches, atlas) {
    sizes <- lengths(lapply(patches, `[[`, "at"))
    groups <- function(field, levels, codes) {
        .coded(unlist(Map(`[`, codes, lapply(patches, `[[`, field))), levels)
    }
    given <- groups("givenSample", atlas$samples, atlas$sampleCodes)
    # Fields of view that adjoin are one sample, under the first one's name.
    linked <- Map(function(patch, codes) {
        codes[seq_len(nlevels(patch$sample))]
    }, patches, atlas$sampleCodes)
    list(
        used = seq_len(sum(sizes)), n = sum(sizes), givenSample = given,
        sample = .asGroups(groups("sample", atlas$samples, linked)),
        batch = groups("batch", atlas$batches, atlas$batchCodes),
        graph = .joinGraphs(lapply(patches, `[[`, "graph"), sizes),
        inferred = if (any(atlas$inferred)) atlas$inferred,
        file = rep(seq_along(sizes), sizes),
        position = unlist(lapply(patches, `[[`, "at"))
    )
}

.joinGraphs <- function(graphs, sizes) {
    edges <- lapply(graphs, `[[`, "edges")
    degrees <- unlist(lapply(edges, function(own) diff(own$offsets)))
    neighbours <- Map(
        function(own, first) own$neighbours + first, edges,
        cumsum(sizes) - sizes
    )
    graph <- graphs[[1L]]
    graph$edges <- list(
        offsets = c(0L, cumsum(degrees)), neighbours = unlist(neighbours)
    )
    graph$edges <- .native(rust_import_edges(graph))
    graph$degree <- mean(degrees)
    graph$layout <- unlist(lapply(graphs, `[[`, "layout"))
    graph$spacing <- stats::median(vapply(graphs, `[[`, 1, "spacing"))
    graph
}
