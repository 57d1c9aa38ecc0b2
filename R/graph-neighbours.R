# The neighbour graph over the cells in use. Its 'edges' stay in native memory.

.spatialGraph <- function(input, radius = NULL, threads = 1L,
                          neighbours = 24L) {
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
    graph$radius <- if (is.null(radius)) NA_real_ else radius
    graph
}

# The graph with its edges as 0-based compressed sparse rows, which can be sent
# to other processes.
.portableGraph <- function(graph) {
    graph$edges <- .native(rust_export_edges(graph))
    graph
}
