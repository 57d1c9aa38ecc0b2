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

.isLattice <- function(graph) {
    all(graph$layout %in% c("hexagonal", "square"))
}

# The graph with its edges as 0-based compressed sparse rows, which can be sent
# to other processes.
.portableGraph <- function(graph) {
    graph$edges <- .native(rust_export_edges(graph))
    graph
}

# The 'input' with its automatic 'graph', and with one 'sample' if its samples
# are fields of view that adjoin, whose cells are then linked across the seams.
.linkCells <- function(input, threads, verbose, neighbours = NULL) {
    adjoin <- function(graph) {
        .native(rust_samples_adjoin(input$coords, input$sample, graph))
    }
    if (nlevels(input$sample) > 1L && adjoin(list())) {
        whole <- input
        whole$sample <- gl(1L, length(input$sample))
        whole$graph <- .automaticGraph(whole, threads, neighbours)
        if (adjoin(whole$graph)) {
            .inform(
                verbose, "The samples adjoin in one coordinate frame, so ",
                "they are taken as fields of view of one section."
            )
            return(whole)
        }
    }
    c(input, list(graph = .automaticGraph(input, threads, neighbours)))
}

# A scattered cell is linked to this many others. Fewer than the paper's model
# takes keep small structures apart, and averaging can always reach further.
.NEIGHBOURS <- c(adaptive = 10L, paper = 24L)

# In a small sample the 'most' neighbours would span whole regions, so a cell
# gets a twentieth of its sample at most, and 6 at least.
.automaticGraph <- function(input, threads, most = NULL) {
    most <- c(most, .NEIGHBOURS)[[1L]]
    sizes <- as.numeric(tabulate(input$sample))
    neighbours <- min(max(round(sum(sizes^2) / sum(sizes) / 20), 6), most)
    graph <- .spatialGraph(input, threads = threads, neighbours = neighbours)
    c(graph, neighbours = most)
}

# .linkCells() for a fit or a prediction, whose user may have left out its
# 'sample'. reread(sample) gives the input again.
.linkInput <- function(container, input, sample, reread, neighbours, threads,
                       verbose) {
    input <- .linkCells(input, threads, verbose, neighbours)
    column <- if (is.null(sample)) .stackedBy(container, input, threads)
    if (length(column)) {
        .inform(
            verbose, "Cells of different ", .quoted(column), " lie among each ",
            "other, so that column is taken as 'sample'."
        )
        input <- .linkCells(reread(column), threads, verbose, neighbours)
        .stackedBy(container, input, threads, choose = FALSE)
    }
    .freeMemory(length(input$used))
    input
}
