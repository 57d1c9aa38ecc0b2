# Patches of tissue that stand for a large input.

# The cells of a linked 'input' that lie in patches of this 'size': their
# positions 'at', and their part of its 'used', 'graph', samples and batches.
#
# The patches cover a 'share' of each sample and batch, but 'least' cells, and
# one more lies at each of the 'seeds'. Another 'stream' gives other places.
.inPatches <- function(input, share, least, size, threads, stream = 0L,
                       seeds = NULL) {
    found <- .native(rust_patches(
        input$graph, unique(input[c("givenSample", "batch")]),
        list(share = share, least = least, size = size, stream = stream),
        as.integer(seeds), threads
    ))
    graph <- input$graph
    graph[c("edges", "degree")] <- found[c("edges", "degree")]
    fields <- c("used", "sample", "givenSample", "batch")
    c(
        lapply(input[fields], `[`, found$cells),
        list(at = found$cells, graph = graph)
    )
}
