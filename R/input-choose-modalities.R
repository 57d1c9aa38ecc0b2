# Decides which experiments, rows and assays make up the modalities. A choice
# is a list of `name`, `kind`, `experiment`, `rows` (NULL for all) and `assay`,
# and says whether the user `asked` for that assay, or `named` the modality.

.chooseModalities <- function(container, assay) {
    offers <- .offeredModalities(container)
    if (is.null(assay)) {
        return(.defaultModalities(offers, container))
    }
    if (inherits(assay, "bayscSources")) {
        return(.modalitiesFrom(offers, assay))
    }
    wanted <- .checkNames(assay, "assay")
    unnamed <- !nzchar(names(wanted))
    main <- container$experiments[[1L]]
    # A bare name may be an experiment's, as Seurat's users would expect.
    whole <- unnamed & !wanted %in% main$assays() &
        wanted %in% c(names(container$experiments), names(offers))
    names(wanted)[whole] <- wanted[whole]
    wanted[whole] <- NA
    if (!any(unnamed & !whole)) {
        return(.namedModalities(offers, wanted))
    }
    if (length(wanted) > 1L) {
        .abort(
            "'assay' has several values, so each needs its modality's name, ",
            "as in c(RNA = \"logcounts\", ADT = \"counts\")."
        )
    }
    lapply(.defaultModalities(offers, container), function(choice) {
        assays <- container$experiments[[choice$experiment]]$assays()
        if (choice$experiment == 1L || wanted %in% assays) {
            choice[c("assay", "asked")] <- list(wanted[[1L]], TRUE)
        }
        choice
    })
}

# Every modality that the container could give.
.offeredModalities <- function(container) {
    offers <- lapply(seq_along(container$experiments), .offersOf, container)
    offers <- unlist(offers, recursive = FALSE)
    names <- vapply(offers, `[[`, "", "name")
    # A further experiment of a kind goes by its own name.
    further <- duplicated(names)
    names[further] <- vapply(offers[further], `[[`, "", "label")
    stats::setNames(
        Map(replace, offers, "name", make.unique(names)), make.unique(names)
    )
}

# Those of its experiment number 'i'.
.offersOf <- function(i, container) {
    experiment <- container$experiments[[i]]
    label <- names(container$experiments)[[i]]
    named <- .kindOf(label)
    open <- named %in% c("rna", NA)
    weighed <- open && .namedByMass(experiment$features())
    measured <- (weighed || !is.na(named)) && !isTRUE(experiment$derived)
    joins <- any(measured, i == 1L, isTRUE(container$useAll))
    assay <- .usualAssay(experiment$assays())
    parts <- if (joins) .rowsByType(experiment)
    guessed <- all(is.null(parts), joins, open)
    if (guessed) {
        parts <- .rowsByLook(experiment, assay)
    }
    if (is.null(parts)) {
        kinds <- stats::na.omit(c(if (weighed) "metabolite", named, "rna"))
        parts <- stats::setNames(list(NULL), kinds[[1L]])
    }
    listed <- isTRUE(container$useAll) & label != "main"
    Map(function(kind, rows) {
        ownName <- !joins || (listed && kind == names(parts)[[1L]])
        list(
            name = if (ownName) label else .MODALITIES[[kind]],
            kind = kind, experiment = i, label = label, rows = rows,
            assay = assay, joins = joins, guessed = guessed,
            assumed = (weighed | is.na(named)) & is.null(rows)
        )
    }, names(parts), parts)
}

# Raw counts if there are any, under the names that readers give them.
.usualAssay <- function(assays) {
    known <- c(
        "counts", "raw", "raw_counts", "umi", "x", "logcounts", "data", "exprs"
    )
    usual <- assays[stats::na.omit(match(known, tolower(assays)))]
    c(intersect("counts", assays), usual, if (length(assays) == 1L) assays,
        "counts")[[1L]]
}

# What a fit keeps of its choices, to make them again.
.sourcesOf <- function(modalities) {
    sources <- Filter(Negate(is.null), lapply(modalities, `[[`, "choice"))
    if (length(sources)) structure(sources, class = "bayscSources")
}

# The choices that .sourcesOf() recorded, or NULL if one is no longer offered.
.modalitiesFrom <- function(offers, sources) {
    chosen <- Map(function(source, name) {
        same <- Filter(function(offer) offer$label == source$label, offers)
        if (length(same) > 1L) {
            same <- Filter(function(offer) offer$kind == source$kind, same)
        }
        settled <- list(name = name, asked = TRUE, named = TRUE)
        if (length(same)) utils::modifyList(same[[1L]], c(source, settled))
    }, unclass(sources), names(sources))
    if (all(lengths(chosen) > 0L)) chosen
}

# Modalities differ in their features, or else in their kind.
.defaultModalities <- function(offers, container) {
    chosen <- list()
    for (offer in Filter(function(offer) offer$joins, offers)) {
        same <- Find(function(x) .repeatsOffer(offer, x, container), chosen)
        if (is.null(same)) {
            chosen[[offer$name]] <- offer
        } else if (isTRUE(container$useAll)) {
            .abort(
                "The matrices ", .quoted(c(same$label, offer$label)), " have ",
                "the same features. ", .JOIN_SECTIONS, " If they are ",
                "modalities of the same cells, name them all in 'assay'."
            )
        }
    }
    chosen
}

# Matrices with the same features may be sections. An object's experiments are
# of the same cells, so only a transformed copy repeats another.
.repeatsOffer <- function(offer, earlier, container) {
    both <- container$experiments[c(offer$experiment, earlier$experiment)]
    assays <- c(offer$assay, earlier$assay)
    held <- mapply(function(x, assay) assay %in% x$assays(), both, assays)
    if (offer$kind != earlier$kind || !all(held)) {
        return(FALSE)
    }
    values <- Map(function(x, assay) x$get(assay), both, assays)
    keys <- Map(function(experiment, values) {
        .featureKeys(list(
            features = experiment$features(), rows = seq_len(nrow(values))
        ))
    }, both, values)
    shared <- Reduce(intersect, keys)
    alike <- 2 * length(shared) > max(lengths(keys))
    if (isTRUE(container$useAll)) {
        return(alike)
    }
    # Further peaks are another count of the same fragments.
    offer$kind == "atac" || (alike && .goTogether(Map(function(values, keys) {
        rows <- match(utils::head(shared, 200L), keys)
        cells <- .someCells(container$n, 100L)
        c(as.matrix(.readBlock(.asCounts(values, "assay"), rows, cells)))
    }, values, keys)))
}

.goTogether <- function(pair) {
    ranks <- lapply(pair, function(values) scale(rank(values)))
    isTRUE(mean(ranks[[1L]] * ranks[[2L]]) > 0.8)
}

# The experiments of measurements that none of the 'modalities' is from.
.unusedExperiments <- function(container, modalities) {
    used <- lapply(modalities, function(modality) modality$choice$label)
    left <- container$experiments[!names(container$experiments) %in% used]
    names(left)[!as.logical(Map(.holdsControls, left, names(left)))]
}

# `wanted` maps the name of an experiment or a modality to an assay.
.namedModalities <- function(offers, wanted) {
    field <- function(name, type) vapply(offers, `[[`, type, name)
    kinds <- vapply(names(wanted), .kindOf, "")
    index <- match(names(wanted), field("label", ""))
    byKind <- match(kinds, replace(field("kind", ""), !field("joins", NA), ""))
    index[is.na(index)] <- byKind[is.na(index)]
    # A main experiment that does not say what it holds is what the user says.
    unclaimed <- which(is.na(index) & !is.na(kinds))
    if (length(unclaimed) && offers[[1L]]$assumed && !1L %in% index) {
        index[[unclaimed[[1L]]]] <- 1L
        offers[[1L]]$kind <- kinds[[unclaimed[[1L]]]]
    }
    if (anyNA(index)) {
        .abort(
            "'assay' asks for the modality ",
            .quoted(names(wanted)[is.na(index)]), ", which 'x' lacks; ",
            .choices(unique(names(offers)))
        )
    }
    if (anyDuplicated(index)) {
        .abort("'assay' asks for one modality twice; name each once.")
    }
    chosen <- Map(function(offer, name, assay) {
        offer[c("name", "named")] <- list(name, TRUE)
        if (!is.na(assay)) {
            offer[c("assay", "asked")] <- list(assay, TRUE)
        }
        offer
    }, offers[index], names(wanted), wanted)
    stats::setNames(chosen, names(wanted))
}

# A character vector with a name, possibly "", for each value.
.checkNames <- function(x, argument) {
    if (!is.character(x) || !length(x) || anyNA(c(x, names(x))) ||
        !all(nzchar(x))) {
        .abort("'", argument, "' must be NULL or one or more names.")
    }
    if (is.null(names(x))) {
        names(x) <- character(length(x))
    }
    x
}
