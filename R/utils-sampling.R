# Even samples of cells. Their steps follow the golden ratio, as equal ones
# would fall in with the rows of a lattice.

# The first 'count' of a sequence that fills the range from 0 to 1 evenly.
.goldenSteps <- function(count) {
    (seq_len(count) * 0.6180339887) %% 1
}

# About the 'most' of so many 'cells', or all.
.someCells <- function(cells, most) {
    if (cells <= most) {
        return(seq_len(cells))
    }
    sort(unique(as.integer(cells * .goldenSteps(most)))) + 1L
}

# At most 'most' of the 'cells' of each group, in their order: one from each of
# equal runs.
.spreadCells <- function(cells, groups, most) {
    groups <- .among(as.integer(groups), cells)
    size <- as.numeric(tabulate(groups))
    taken <- pmin(size, most)
    edge <- function(run) (run * rep(size, taken)) %/% rep(taken, taken)
    before <- edge(sequence(taken) - 1L)
    within <- floor((edge(sequence(taken)) - before) * .goldenSteps(sum(taken)))
    at <- rep(cumsum(size) - size, taken) + before + within + 1L
    if (is.unsorted(groups)) {
        at <- order(groups, method = "radix")[at]
    }
    sort(cells[at])
}
