# The neighbour graph over the cells in use, as 0-based compressed sparse rows.

.spatialGraph <- function(input, radius = NULL, neighbours = 24L,
                          threads = 1L) {
    if (!is.null(radius)) {
        radius <- .checkPositive(radius, "radius")
    }
    neighbours <- .checkCount(neighbours, "neighbours", most = 200L)
    graph <- .native(rust_spatial_graph(
        input$coords, as.integer(input$sample), as.numeric(radius),
        neighbours, as.integer(threads)
    ))
    if (graph$spacing == 0) {
        .abort(
            "No sample has cells at two different positions; check 'coords' ",
            "and 'sample'."
        )
    }
    names(graph$layout) <- levels(input$sample)
    graph
}

.radiusGraph <- function(radius, input, threads) {
    c(.spatialGraph(input, radius, threads = threads), radius = radius)
}
