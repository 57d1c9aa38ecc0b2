# Leaves out the features that some samples did not measure, and which a merge
# filled with zeros or NA.

# .scanCounts() by batch, of the features that every sample has.
.scanShared <- function(modality, name, input, options) {
    scan <- function(modality, groups = input$batch) {
        .scanCounts(.openCounts(modality, input$used), groups, options$threads)
    }
    offered <- modality
    divisions <- Filter(
        function(groups) nlevels(groups) > 1L,
        # The parts of one sample have one panel.
        unique(input[c(if (is.null(input$inferred)) "batch", "givenSample")])
    )
    counts <- .withoutBlanks(modality, input$used, divisions, scan)
    patterned <- integer()
    for (groups in divisions) {
        modality <- counts$modality
        own <- identical(groups, input$batch)
        detected <- (if (own) counts else scan(modality, groups))$detected
        unshared <- .native(rust_unshared_features(detected))
        if (any(unshared)) {
            whole <- counts$size
            counts <- scan(.sharedOnly(modality, unshared))
            kept <- if (.displace(whole, counts$size, groups, input$graph)) {
                unshared
            } else {
                .ownPatterns(
                    counts, modality, unshared, detected > 0, groups, input,
                    options
                )
            }
            patterned <- union(patterned, modality$rows[kept])
            if (any(kept)) {
                counts <- scan(.keepFeatures(modality, !unshared | kept))
            }
        }
    }
    .reportUnshared(
        offered, counts$modality$rows, patterned, name, options$verbose
    )
    counts
}

# 'kept' and 'patterned' are among the rows of the 'offered' modality.
.reportUnshared <- function(offered, kept, patterned, name, verbose) {
    names <- c(offered$features, offered$rows)[seq_along(offered$rows)]
    dropped <- !offered$rows %in% kept
    .inform(
        verbose && any(dropped), "The samples have different ", name,
        " panels, so the fit uses the ", .count(length(kept)), " of ",
        .count(length(names)), " features that they share. It leaves out ",
        .quoted(names[dropped]), "."
    )
    .inform(
        verbose && length(patterned), "Keeping ",
        .quoted(names[offered$rows %in% patterned]), ", which only some ",
        "samples have, for a pattern of their own. If the other samples did ",
        "not measure them, remove them."
    )
}

# read(modality), without the features that are NA throughout some group of the
# 'used' cells. Those are only sought if it fails.
.withoutBlanks <- function(modality, used, divisions, read) {
    tryCatch(read(modality), bayscError = function(error) {
        blank <- .blankFeatures(modality, used, divisions)
        if (!any(blank)) {
            stop(error)
        }
        read(.sharedOnly(modality, blank))
    })
}

# Which features are NA in all cells of some group.
.blankFeatures <- function(modality, used, divisions) {
    blank <- logical(length(modality$rows))
    groups <- lapply(divisions, split, x = used, drop = TRUE)
    for (cells in unlist(groups, FALSE)) {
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
    names <- as.character(modality$features[unshared])
    twins <- duplicated(toupper(names[validUTF8(names)]))
    if (sum(twins) > sum(!unshared)) {
        .abort(
            "The samples spell the features of ", modality$source, " in ",
            "different case, such as ", .quoted(names[twins], 2L), "; name ",
            "them alike before joining the samples."
        )
    }
    if (sum(!unshared) < 2L) {
        .abort(
            "The samples share ", sum(!unshared), " of the features of ",
            modality$source, if (modality$kind == "atac") {
                "; count every sample on one common set of peaks."
            } else {
                "; fit each panel on its own."
            }
        )
    }
    .keepFeatures(modality, !unshared)
}
