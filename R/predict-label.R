# Labels new cells with what a fit keeps of its domains.

# Each cell's 'domain', 'uncertainty' and 'novelty'.
.predictInput <- function(fit, input, threads, verbose) {
    details <- fit@details
    modalities <- Map(
        .sharedFeatures, input$modalities, details$modalities, verbose
    )
    placed <- Map(
        .placeCells, modalities, details$modalities,
        MoreArgs = list(input, threads)
    )
    .reportPanels(placed, fit, verbose)
    labels <- .labelCells(fit, placed, input, threads)
    used <- fit@weights > 0
    novelty <- Map(
        .novelty, placed[used], details$modalities[used],
        MoreArgs = list(input, labels$domain, threads)
    )
    labels$novelty <- unname(do.call(pmax, unname(novelty)))
    labels
}

# Each cell's 'domain' and 'uncertainty', from the .placeCells() of each
# modality.
.labelCells <- function(fit, placed, input, threads, seed = .drawSeed()) {
    field <- fit@details$field
    graph <- input$graph
    if (!is.na(field$rings)) {
        radius <- field$rings * graph$spacing
        graph <- tryCatch(
            .spatialGraph(input, radius, threads),
            bayscError = function(error) graph
        )
    }
    typed <- .typesAmong(input, fit@weights)
    basis <- list(
        rows = .native(rust_reserve_profiles(length(input$used))),
        frame = fit@details$frame
    )
    .appendProfiles(basis, lapply(placed, `[[`, "scores"), threads)
    settings <- c(field[c("sweeps", "burnIn")], list(
        lambda = field$lambda * field$degree / max(graph$degree, 1),
        seed = seed, calibration = .calibration(), typed = typed$leading,
        # The paper's domains would drift to those of the default model.
        adapting = fit@model != "paper", names = as.integer(.domainNames(fit))
    ))
    .native(rust_label(
        .section(basis$rows, input, typed), graph, fit@details$model, settings,
        threads
    ))
}

# With less than these shares of what tells the fitted tissue apart, labels are
# doubtful, or meaningless.
.SHARED_DOUBTFUL <- 0.8
.SHARED_LEAST <- 0.4

.reportPanels <- function(placed, fit, verbose) {
    axes <- lapply(placed, `[[`, "projection")
    fitted <- lapply(fit@details$modalities, `[[`, "projection")
    sizes <- lapply(list(axes, fitted), function(x) {
        lengths(lapply(x, `[[`, "profile"))
    })
    short <- sizes[[1L]] < sizes[[2L]]
    if (!any(short)) {
        return(invisible())
    }
    kept <- vapply(axes, function(x) max(c(x$kept, 1)[[1L]], 0), 1)
    kept <- stats::weighted.mean(kept, fit@weights)
    counts <- paste(
        .count(sizes[[2L]] - sizes[[1L]]), "of the fit's", .count(sizes[[2L]]),
        names(fitted), "features"
    )
    text <- paste0(
        "'newdata' lacks ", paste(counts[short], collapse = " and "),
        ". The rest show ", floor(100 * kept), "% of the variation between ",
        "the fitted regions"
    )
    advice <- "; fit again on the features that both have."
    if (kept < .SHARED_LEAST) {
        .abort(text, ", too little to label it", advice)
    } else if (kept < .SHARED_DOUBTFUL) {
        .warn(text, ", so some domains may be confused", advice)
    } else {
        .inform(verbose, text, ".")
    }
}
