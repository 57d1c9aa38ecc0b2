# Tells genes that only some samples express, such as those of a virus, from
# genes that only some samples measured. The method is in the core's module
# 'batch'.

# Pairs of neighbours, and features, that are looked at.
.PATTERN_CELLS <- 4000L
.PATTERN_FEATURES <- 500L

# Which of the 'unshared' features of a 'modality' have a pattern that the
# 'shared' counts lack. 'present' is features x 'groups'.
.ownPatterns <- function(shared, modality, unshared, present, groups, input,
                         options) {
    kept <- logical(length(unshared))
    # A tissue that expressed so many more features would differ in the rest.
    if (!.holdsCounts(modality) || modality$kind == "atac" ||
        sum(unshared) > .PATTERN_FEATURES) {
        return(kept)
    }
    present <- present[unshared, , drop = FALSE]
    holding <- which(colSums(present)[groups] > 0 & shared$size > 0)
    one <- gl(1L, length(groups))
    first <- .spreadCells(holding, one, .PATTERN_CELLS)
    pairs <- c(first, .native(rust_partners(input$graph, first)))
    # Matrices on disk refuse an index that repeats.
    at <- sort(unique(pairs))
    values <- Matrix::t(.readBlock(
        modality$data, modality$rows[unshared], input$used[at]
    ))
    sizes <- pmax(shared$size[at], 1) / stats::median(shared$size[holding])
    scores <- .embed(
        shared$modality, input$used[at], "adaptive", NULL, options$threads
    )$scores
    kept[unshared] <- .native(rust_own_patterns(
        scores[match(pairs, at), , drop = FALSE],
        log1p(as.matrix(values) / sizes)[match(pairs, at), , drop = FALSE],
        as.integer(groups[first])
    ))
    kept
}

# Whether the unshared features take the place of the others in some regions of
# their samples, and are next to absent in others, as a graft's are. The 'whole'
# and the 'shared' are the cells' totals.
.displace <- function(whole, shared, groups, graph) {
    holding <- which(c(rowsum(whole - shared, groups))[groups] > 0)
    cells <- holding[.someCells(length(holding), .PATTERN_CELLS)]
    cells <- cbind(cells, .native(rust_partners(graph, cells)))
    share <- array(1 - shared[cells] / whole[cells], dim(cells))
    both <- function(test) rowSums(test, na.rm = TRUE) == 2L
    # Within one sample, or two panels of different sizes would do the same.
    parts <- rowsum(
        cbind(both(share > 0.5), both(share < 0.1), TRUE) + 0,
        groups[cells[, 1L]]
    )
    any(pmin(parts[, 1L], parts[, 2L]) > 0.02 * parts[, 3L] + 5)
}
