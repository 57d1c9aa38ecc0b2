# Faults of single samples that no correction mends, and that are named instead.

# 'scores' has those of each modality, for the cells of a linked 'input'.
.warnOfScrambled <- function(scores, input, options) {
    if (nlevels(input$givenSample) < 2L || identical(options$lambda, 0)) {
        return(invisible())
    }
    input$batch <- input$givenSample
    scrambled <- Reduce(`&`, lapply(scores, function(own) {
        state <- .withVariation(.batchState(NULL, input, options), own)
        .native(rust_scrambled_batches(state))
    }))
    if (any(scrambled)) {
        .warn(
            "The cells of ", .quoted(levels(input$batch)[scrambled]), " ",
            "differ as those of the other samples do, but with no spatial ",
            "pattern, so their domains mean little. Check that the rows of ",
            "'coords' are in the order of the cells, or remove such a sample."
        )
    }
}

# Among so few features, one that fails can move a sample's cells.
.SMALL_PANEL <- 200L

# Names the features that mark some cells in nearly every sample, and none in a
# few. 'counts' are scanned.
.reportFailedMarkers <- function(counts, input, verbose) {
    modality <- counts$modality
    samples <- input$givenSample
    if (!verbose || nlevels(samples) < 3L || !.holdsCounts(modality) ||
        length(modality$rows) > .SMALL_PANEL) {
        return(invisible())
    }
    at <- .spreadCells(seq_along(samples), samples, 1000L)
    values <- .readBlock(modality$data, modality$rows, input$used[at])
    # How far a sample's brightest cells stand above its usual one.
    reach <- vapply(split(seq_along(at), samples[at]), function(cells) {
        own <- as.matrix(values[, cells, drop = FALSE])
        ranges <- apply(own, 1L, stats::quantile, c(0.5, 0.99), names = FALSE)
        (ranges[2L, ] - ranges[1L, ]) / mean(own)
    }, numeric(nrow(values)))
    reach <- reach / apply(reach, 1L, stats::median)
    weak <- rowSums(reach < 0.5)
    failed <- reach < 0.2 & weak <= max(1, nlevels(samples) / 10)
    # Other tissue would lack more than a few.
    failed[, which(colMeans(reach < 0.5, TRUE) > 0.2)] <- FALSE
    failed <- which(failed, arr.ind = TRUE)
    names <- c(modality$features, modality$rows)[failed[, 1L]]
    .inform(
        nrow(failed) > 0L, "Nearly no cell has ", toString(utils::head(paste0(
            "'", names, "' in '", levels(samples)[failed[, 2L]], "'"
        ), 5L)), ", unlike in the other samples. If a marker failed there, ",
        "remove it or that sample."
    )
}
