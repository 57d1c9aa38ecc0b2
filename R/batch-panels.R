# Leaves out the features that some samples did not measure, and which a merge
# filled with zeros or NA.

# .scanCounts() by batch, of the features that every sample has.
.scanShared <- function(modality, name, input, options) {
    scan <- function(modality, groups) {
        .scanCounts(.openCounts(modality, input$used), groups, options$threads)
    }
    offered <- length(modality$rows)
    divisions <- Filter(
        function(groups) nlevels(groups) > 1L,
        unique(list(input$batch, input$givenSample))
    )
    counts <- tryCatch(scan(modality, input$batch), bayscError = identity)
    if (inherits(counts, "error")) {
        blank <- .blankFeatures(modality, input$used, divisions)
        if (!any(blank)) {
            stop(counts)
        }
        counts <- scan(.sharedOnly(modality, blank), input$batch)
    }
    for (groups in divisions) {
        modality <- counts$modality
        own <- identical(groups, input$batch)
        detected <- (if (own) counts else scan(modality, groups))$detected
        unshared <- .native(rust_unshared_features(detected))
        if (any(unshared)) {
            counts <- scan(.sharedOnly(modality, unshared), input$batch)
        }
    }
    kept <- length(counts$modality$rows)
    .inform(
        options$verbose && kept < offered, "The samples have different ", name,
        " panels, so the fit uses the ", .count(kept), " of ", .count(offered),
        " features that they share."
    )
    counts
}

# Which features are NA in all cells of some group.
.blankFeatures <- function(modality, used, divisions) {
    blank <- logical(length(modality$rows))
    for (cells in unlist(lapply(divisions, split, x = used), FALSE)) {
        counts <- .openCounts(modality, cells)
        missing <- lapply(.blockPositions(counts), function(at) {
            block <- .readBlock(modality$data, modality$rows, cells[at])
            Matrix::rowSums(is.na(block))
        })
        blank <- blank | Reduce(`+`, missing) == length(cells)
    }
    blank
}

.sharedOnly <- function(modality, unshared) {
    if (sum(!unshared) < 2L) {
        .abort(
            "The samples share ", sum(!unshared), " of the features of ",
            modality$source, "; fit each panel on its own."
        )
    }
    .keepFeatures(modality, !unshared)
}
