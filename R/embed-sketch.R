# A large input is embedded and corrected on a sketch: small patches from all
# over its tissue. Its cells are then scored a block at a time, so that their
# scores are never held together.

.SKETCH_CELLS <- 300000L
.PATCH_CELLS <- 100L
# Every sample and batch gives about this many cells, if it has them.
.SKETCH_FROM_EACH <- 2000L
.SCORED_CELLS <- 65536L

# The 'sketch' of a linked 'input', if it has many more cells than 'size'; the
# 'scores' of its cells in each modality; and the rest of their 'embedded'.
.embedInput <- function(input, options, size) {
    options$progress$enter("embedding")
    # Cells from files come as a sketch, and embedded.
    embedded <- input$embedded
    if (is.null(embedded)) {
        input <- .sketchInput(input, options$threads, size)
        embedded <- .embedOriginals(input, options)
    }
    scores <- lapply(embedded, `[[`, "scores")
    .warnOfScrambled(scores, input, options)
    list(
        sketch = input, scores = scores,
        embedded = lapply(embedded, `[`, c("batches", "kept", "origin"))
    )
}

# The linked 'input', or that of a sketch with the positions 'at' of its cells.
.sketchInput <- function(input, threads, size) {
    cells <- length(input$used)
    if (cells <= 1.5 * size) {
        return(input)
    }
    sketch <- .inPatches(
        input, size / cells, .SKETCH_FROM_EACH, .PATCH_CELLS, threads
    )
    input[c("coords", "original")] <- NULL
    replace(input, names(sketch), sketch)
}

# Scores every cell of the 'input' as the .embedModalities() of a sketch did its
# own, and passes each block's scores to 'visit'. Returns 'embedded' as if all
# cells had been embedded, but for the scores.
.scoreAll <- function(embedded, input, at, visit, options) {
    cells <- length(input$used)
    threads <- options$threads
    sizes <- lapply(embedded, function(modality) numeric(cells))
    for (first in seq(1L, cells, by = .SCORED_CELLS)) {
        block <- first:min(first + .SCORED_CELLS - 1L, cells)
        part <- lapply(input[c("used", "batch")], `[`, block)
        scores <- list()
        for (name in names(embedded)) {
            origin <- embedded[[name]]$origin
            origin <- .originAmong(origin, part, at - first + 1L, threads)
            scores[[name]] <- .rescore(origin, part, seq_along(block), threads)
            sizes[[name]][block] <- .cellSizes(origin, scores[[name]])
        }
        visit(scores)
        options$progress$set(max(block) / cells)
        # Or R would let the blocks' scores pile up to gigabytes.
        if (cells > .MANY_CELLS && (first %/% .SCORED_CELLS) %% 4L == 3L) {
            gc(full = FALSE)
        }
    }
    Map(function(modality, size) {
        modality$origin <- .originAmong(modality$origin, input, at, size = size)
        if (!is.null(modality$batches)) {
            modality$batches$table$cells <- tabulate(input$batch)
        }
        modality
    }, embedded, sizes)
}

# An 'origin' that serves the cells of 'input', among which the sketch's are at
# the positions 'at'. Their counts are scanned unless their 'size' is known.
.originAmong <- function(origin, input, at, threads, size = NULL) {
    if (!is.null(origin$counts)) {
        counts <- .openCounts(origin$counts$modality, input$used)
        if (is.null(size)) {
            counts <- .scanCounts(counts, gl(1L, length(input$used)), threads)
            size <- counts$size
        }
        counts[c("size", "groups")] <- list(size, input$batch)
        origin$counts <- counts
    }
    if (!is.null(origin$own)) {
        origin$own$cells <- at[origin$own$cells]
    }
    origin$size <- size
    origin
}

# The size of each cell that has these 'scores', which is 0 if it is empty.
.cellSizes <- function(origin, scores) {
    if (is.null(origin$counts)) (rowSums(scores != 0) > 0) + 0 else origin$size
}
