# The data to cluster: counts or embeddings, one element for each modality.

# `used` are the cells whose embeddings must be finite; NULL means all.
.readModalities <- function(x, assay = NULL, dimred = NULL, used = NULL) {
    container <- .container(x)
    .requireData(container)
    counts <- if (is.null(dimred) || !is.null(assay)) {
        lapply(.chooseModalities(container, assay), .readCounts, container)
    }
    if (is.null(dimred)) {
        return(counts)
    }
    dimred <- .checkNames(dimred, "dimred")
    unnamed <- !nzchar(names(dimred))
    names(dimred)[unnamed] <- dimred[unnamed]
    if (anyDuplicated(dimred) || anyDuplicated(names(dimred))) {
        .abort("'dimred' repeats a name; give each embedding once.")
    }
    taken <- intersect(names(dimred), names(counts))
    if (length(taken)) {
        .abort(
            "'assay' and 'dimred' both give a modality called ",
            .quoted(taken), "; leave one out, or rename the embedding, as in ",
            "dimred = c(image = ", .quoted(dimred[[taken[[1L]]]]), ")."
        )
    }
    c(counts, lapply(dimred, .readEmbedding, container, used))
}

.readCounts <- function(choice, container) {
    experiment <- container$experiments[[choice$experiment]]
    owner <- if (choice$label == "main") "'x'" else .quoted(choice$label)
    if (!choice$assay %in% experiment$assays()) {
        .abort(
            owner, " has no assay ", .quoted(choice$assay), "; give 'dimred', ",
            "or for 'assay' ", .choices(experiment$assays())
        )
    }
    source <- paste0(
        "assay ", .quoted(choice$assay),
        if (choice$label != "main") paste0(" of ", owner)
    )
    data <- .asCounts(experiment$get(choice$assay), source)
    features <- experiment$features()
    rows <- if (is.null(choice$rows)) seq_len(nrow(data)) else choice$rows
    asked <- isTRUE(choice$asked)
    guessed <- if (choice$guessed) choice$kind else "none"
    if (guessed == "rna" && !isTRUE(choice$named)) {
        .refuseAntibodies(features[rows], source)
    }
    rows <- .withoutControls(rows, features)
    if (!length(rows)) {
        .abort(
            "The ", source, " has no features other than controls; choose ",
            "other data with 'assay' or 'dimred'."
        )
    }
    optional <- function(part) {
        if (!is.null(experiment[[part]])) experiment[[part]]()
    }
    # Metabolites are embedded as RNA is, which allows for intensities.
    measured <- choice$kind == "metabolite"
    list(
        kind = if (measured) "rna" else choice$kind, data = data, rows = rows,
        features = features[rows],
        symbols = optional("symbols")[rows],
        identifiers = optional("identifiers")[rows],
        logged = .isLogged(data, choice$assay, source, any(measured, asked)),
        source = source,
        covers = optional("covers"),
        guessed = guessed == "adt" && length(choice$rows),
        choice = choice[c("label", "kind", "assay")]
    )
}

.readEmbedding <- function(name, container, used) {
    if (!name %in% container$dimreds) {
        .abort(
            "'dimred' names ", .quoted(name), ", which is not a reduced ",
            "dimension of 'x'; ", .choices(container$dimreds)
        )
    }
    source <- paste("reduced dimension", .quoted(name))
    data <- .numericMatrix(container$dimred(name))
    if (is.null(data) || !ncol(data)) {
        .abort("'dimred' must name a numeric matrix; the ", source, " is not.")
    }
    broken <- if (!is.finite(sum(data))) which(!is.finite(rowSums(data * 0)))
    owner <- if (!is.null(container$dimredOwner)) container$dimredOwner(name)
    covers <- if (!is.null(owner)) container$experiments[[owner]]$covers()
    if (length(broken)) {
        needed <- if (is.null(used)) broken else intersect(broken, used)
        needed <- if (is.null(covers)) needed else needed[covers[needed]]
        if (length(needed)) {
            .abort(
                "The ", source, " in 'dimred' is NA or infinite for ",
                .count(length(needed)), " cells, the first being cell ",
                needed[[1L]], "; remove them or compute it again."
            )
        }
        data[broken, ] <- 0
    }
    list(
        kind = "embedding", data = data, rows = NULL, features = NULL,
        logged = FALSE, source = source, types = .isIndicator(data),
        spreads = .principalSpreads(data),
        covers = covers
    )
}

.describeModalities <- function(modalities) {
    parts <- vapply(modalities, function(modality) {
        size <- if (isTRUE(modality$types)) {
            paste(.count(.widthOf(modality)), "types")
        } else if (modality$kind == "embedding") {
            paste(.count(ncol(modality$data)), "dimensions")
        } else {
            paste(.count(length(modality$rows)), "features")
        }
        paste0(
            size, if (isTRUE(modality$guessed)) " that look like antibodies",
            if (modality$logged) ", already logged,", " from ", modality$source
        )
    }, "")
    paste0(names(modalities), " (", parts, ")", collapse = " and ")
}

.holdsCounts <- function(modality) {
    modality$kind != "embedding" && !modality$logged
}

.keepFeatures <- function(modality, kept) {
    for (field in c("rows", "features", "symbols", "identifiers", "shared")) {
        modality[field] <- list(modality[[field]][kept])
    }
    modality
}
