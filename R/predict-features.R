# Finds a fit's features among those of new data.

# The 'modality' with only the fit's features, in their order, and as 'shared'
# their indices among the fit's.
.sharedFeatures <- function(modality, fitted, verbose) {
    projection <- fitted$projection
    if (modality$kind == "embedding") {
        modality <- .inColumnOrder(modality, projection$names, "the fit's")
    }
    .checkSameKind(projection, modality)
    if (modality$kind == "embedding") {
        .refuseOwnAxes(
            list(projection$spreads, modality$spreads), modality$source,
            "the fitted cells and for 'newdata'"
        )
        return(modality)
    }
    found <- .samePanel(modality, fitted)
    if (is.null(found)) {
        own <- c(list(features = projection$features), fitted$aliases)
        found <- .matchNames(own, modality, verbose)
    }
    .keepShared(modality, found, projection)
}

# 'found' has the index among the modality's features of each fitted one, or NA.
.keepShared <- function(modality, found, projection) {
    present <- !is.na(found[projection$selected])
    if (sum(present) < min(2L, length(present))) {
        .abort(
            "Only ", sum(present), " of the ", .count(length(present)),
            " features that the fit uses are in ", modality$source, ". The ",
            "fit's are named like ",
            .quoted(utils::head(projection$features, 2L)),
            " and these like ", .quoted(utils::head(modality$features, 2L)),
            "; name them alike, in the row names or in a column 'ID' or ",
            "'Symbol' of the rowData, or fit again on features that both have."
        )
    }
    shared <- which(!is.na(found))
    modality <- .keepFeatures(modality, found[shared])
    modality$shared <- shared
    modality
}

# Features without distinct names can only be matched by position.
.samePanel <- function(modality, fitted) {
    count <- length(fitted$projection$profile)
    offered <- if (identical(length(modality$rows), fitted$offered)) fitted$rows
    Find(function(rows) {
        length(rows) == count && identical(
            as.character(modality$features[rows]), fitted$projection$features
        )
    }, list(seq_along(modality$rows), offered))
}

.FEATURE_NAMES <- c(
    features = "names", identifiers = "identifiers", symbols = "symbols"
)

# For each feature with the names 'own', its index in the 'modality', or NA.
.matchNames <- function(own, modality, verbose) {
    sides <- lapply(list(own, modality), function(side) {
        Filter(length, side[intersect(names(.FEATURE_NAMES), names(side))])
    })
    if (!all(lengths(sides))) {
        .abort(
            "The features of ", modality$source, " cannot be matched to the ",
            "fit's without names on both sides; name them, or give the same ",
            "unnamed features to both."
        )
    }
    exact <- .matchAliases(sides[[1L]], sides[[2L]], identity)
    folded <- .matchAliases(sides[[1L]], sides[[2L]], toupper)
    byCase <- sum(!is.na(folded$found)) > 2 * sum(!is.na(exact$found))
    best <- if (byCase) folded else exact
    plain <- all(best$through == "features")
    .inform(
        verbose && !all(is.na(best$found)) && (byCase || !plain),
        "Matched the fit's feature ", .FEATURE_NAMES[[best$through[[1L]]]],
        " to the ", .FEATURE_NAMES[[best$through[[2L]]]], " in ",
        if (best$through[[2L]] != "features") "the rowData of ", "'newdata'",
        if (byCase) ", ignoring case", "."
    )
    best$found
}

# Goes 'through' the two kinds of name that match most, and then the others.
.matchAliases <- function(own, given, fold) {
    keys <- lapply(list(own, given), lapply, function(names) {
        names <- as.character(names)
        names[!validUTF8(names)] <- NA
        # Ensembl's versions differ between references.
        names <- fold(sub("^(ENS[A-Z]*[0-9]+)[.][0-9]+$", "\\1", names))
        # A repeated name does not say which feature it means.
        replace(names, names %in% c("", names[duplicated(names)]), NA)
    })
    pairs <- expand.grid(names(own), names(given), stringsAsFactors = FALSE)
    matches <- Map(
        match, keys[[1L]][pairs[[1L]]], keys[[2L]][pairs[[2L]]],
        MoreArgs = list(incomparables = NA)
    )
    ranks <- order(vapply(matches, function(x) sum(is.na(x)), 1L))
    found <- Reduce(function(found, more) {
        more[more %in% found] <- NA
        ifelse(is.na(found), more, found)
    }, matches[ranks])
    list(found = unname(found), through = unlist(pairs[ranks[[1L]], ]))
}

# Without the features that a merge of panels filled with zeros. A section may
# lack the markers of a domain, but not this share of all that should be there.
.MOST_SILENT <- 0.25

# 'sums' has the total of each feature of the 'modality'.
.measuredFeatures <- function(modality, sums, projection) {
    profile <- projection$profile[modality$shared]
    due <- profile * sum(sums) / sum(profile[sums > 0]) > 20
    silent <- isTRUE(mean(sums[due] == 0) > .MOST_SILENT)
    if (!silent || !.holdsCounts(modality)) {
        return(modality)
    }
    found <- rep(NA_integer_, length(projection$profile))
    found[modality$shared[sums > 0]] <- which(sums > 0)
    .keepShared(modality, found, projection)
}

.checkSameKind <- function(projection, modality) {
    describe <- function(kind, logged, width) {
        if (kind == "embedding") {
            paste("an embedding with", width, "dimensions")
        } else {
            paste(toupper(kind), if (logged) "log-values" else "counts")
        }
    }
    fitted <- describe(
        projection$kind, projection$transform == "none", projection$width
    )
    given <- describe(modality$kind, modality$logged, .widthOf(modality))
    if (fitted != given) {
        .abort(
            "The fit was made from ", fitted, " but ", modality$source,
            " holds ", given, "; give data of the same kind."
        )
    }
}
