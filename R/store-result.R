# Keeps a fit and its two columns in the user's object, and finds them again.

.resultColumns <- function(name) {
    paste0(.checkString(name, "name"), c("_domain", "_uncertainty"))
}

# Where a prediction, which holds no fit, keeps the colours of its domains.
.colourEntry <- function(name) {
    paste0(name, "_colours")
}

# Without a 'novelty' or 'colours', those of an earlier prediction are removed.
.storeResult <- function(x, name, domain, uncertainty, fit, novelty = NULL,
                         colours = NULL) {
    container <- .container(x)
    results <- list(unname(domain), unname(uncertainty), novelty)
    names(results) <- c(.resultColumns(name), paste0(name, "_novelty"))
    stored <- as.list(container$stored)
    stored[.fitEntries(stored, name)] <- NULL
    usual <- identical(colours, .domainColours(levels(domain)))
    stored[[.colourEntry(name)]] <- if (!usual) colours
    if (!is.null(fit)) {
        stored <- c(stored, stats::setNames(list(fit), name))
    }
    container$store(results, stored)
}

# cbind() concatenates metadata, so one name can have several entries.
.fitEntries <- function(stored, name = names(stored)) {
    which(names(stored) %in% name & vapply(stored, inherits, NA, "BayscFit"))
}

.storedFit <- function(x, name) {
    container <- .container(x)
    stored <- container$stored
    fits <- stored[.fitEntries(stored, .checkString(name, "name"))]
    if (!length(fits)) {
        others <- unique(names(stored)[.fitEntries(stored)])
        .abort(
            "'x' holds no fit called ", .quoted(name), "; run baysc() on it",
            if (length(others)) paste0(", or set 'name' to ", .quoted(others)),
            "."
        )
    }
    if (all(vapply(fits[-1L], identical, NA, fits[[1L]]))) {
        return(fits[[1L]])
    }
    follows <- function(fit, strict = FALSE) {
        !is.null(.followCells(attr(fit, "cells"), container, strict))
    }
    fitting <- Filter(follows, unique(fits))
    if (length(fitting) > 1L) {
        fitting <- Filter(function(fit) follows(fit, strict = TRUE), fitting)
    }
    if (length(fitting) != 1L) {
        .abort(
            "'x' combines separate fits called ", .quoted(name), ", whose ",
            "domains do not correspond; run baysc() on the combined object, ",
            "or subset it to the cells of one fit."
        )
    }
    fitting[[1L]]
}

# The `domain` and `uncertainty` of each cell now in x.
.readResult <- function(x, name) {
    container <- .container(x)
    columns <- .resultColumns(name)
    if (!all(columns %in% names(container$columns))) {
        .abort(
            "'x' lacks the column ",
            .quoted(setdiff(columns, names(container$columns))),
            "; run baysc() on it, or give the 'name' that you ran it with."
        )
    }
    fits <- container$stored[.fitEntries(container$stored, name)]
    if (length(fits) > 1L) {
        # Refuses labels that come from more than one fit.
        .storedFit(container, name)
    }
    # Predictions have no fit, and correspond if they are from one.
    predicted <- paste0(name, "_novelty") %in% names(container$columns)
    covered <- length(fits) &&
        container$n <= NROW(attr(fits[[1L]], "cells")$marks[[1L]])
    if (isTRUE(container$forgets) && !predicted && !covered) {
        .abort(
            "'x' has the column ", .quoted(columns[[1L]]), " without a fit of ",
            "all its cells, as after merge(). Domains of separate fits do not ",
            "correspond, so run baysc() on the merged object; if they are ",
            "from one fit, name the column as 'labels'."
        )
    }
    list(
        domain = as.factor(container$columns[[columns[[1L]]]]),
        uncertainty = container$columns[[columns[[2L]]]]
    )
}
