# What the surveys of the files add up to.

# The 'sizes' of the files and their 'used' cells; the names of the 'samples'
# and 'batches', with the codes among them of each file's own; and how to read
# them.
.describeAtlas <- function(surveys, run, reading, batch) {
    each <- function(field) lapply(surveys, `[[`, field)
    own <- lapply(each("samples"), levels)
    named <- .nameSamples(own, run$files)
    used <- Map(function(names, own, sizes) {
        names[match(names(sizes), own)]
    }, named, own, each("sizes"))
    batches <- if (is.null(batch) || identical(batch, reading$sample)) {
        Map(.nameUnits, used, surveys)
    } else if (!is.null(reading$batch)) {
        lapply(each("batches"), names)
    } else {
        Map(rep, as.character(batch), lengths(used))
    }
    atlas <- list(
        sizes = unlist(each("n")), used = unlist(each("used")),
        samples = unlist(used), batches = unique(unlist(batches, FALSE, FALSE)),
        names = named, runs = each("samples"), reading = reading,
        values = unlist(each("values")), witnesses = each("witness"),
        units = each("units"),
        arguments = surveys[[1L]]$arguments
    )
    if (sum(as.numeric(atlas$sizes)) > .Machine$integer.max) {
        .abort("The files hold more cells than a data frame can; use fewer.")
    }
    atlas$inferred <- !atlas$batches %in% atlas$samples & is.null(batch)
    atlas$sampleCodes <- lapply(used, match, atlas$samples)
    atlas$batchCodes <- unname(lapply(batches, match, atlas$batches))
    atlas$batchSizes <- as.vector(
        rowsum(unlist(each("batches")), unlist(atlas$batchCodes))
    )
    atlas
}

# The batches of a file whose 'samples' have these names in the atlas.
.nameUnits <- function(samples, survey) {
    if (is.null(survey$parents)) {
        return(samples)
    }
    own <- sub("^.*: ", "", names(survey$batches))
    make.unique(paste0(
        samples[survey$parents], ifelse(survey$inferred, paste0(": ", own), "")
    ))
}

# Each file's 'own' names of its samples, if they tell all samples apart.
.nameSamples <- function(own, files) {
    distinct <- .areDistinct(unlist(own))
    if (distinct && is.null(names(files))) {
        return(own)
    }
    stems <- Find(.areDistinct, list(
        names(files), .fileStems(files), basename(dirname(files)), unname(files)
    ))
    named <- Map(function(own, stem) {
        if (length(own) == 1L) {
            stem
        } else if (distinct) {
            own
        } else {
            paste0(stem, ":", own)
        }
    }, own, stems)
    utils::relist(make.unique(unlist(named)), named)
}

# The sampled cells of all files as one input, on the features that all have.
.joinSurveys <- function(surveys, atlas, run, verbose) {
    input <- .joinPatches(lapply(surveys, `[[`, "patches"), atlas)
    input$modalities <- .joinModalities(
        lapply(surveys, `[[`, "modalities"), run$files, verbose
    )
    .reportUse(
        verbose, input$modalities, sum(atlas$used), length(atlas$samples)
    )
    .reportUnits(atlas$batches[atlas$inferred], verbose)
    input
}

# 'own' has the modalities of each of the 'files'.
.joinModalities <- function(own, files, verbose) {
    held <- vapply(own, .describeKinds, "")
    odd <- which(held != held[[1L]])
    if (length(odd)) {
        .abort(
            "The file ", .quoted(files[[odd[[1L]]]]), " holds ",
            held[[odd[[1L]]]], ", but ", .quoted(files[[1L]]), " holds ",
            held[[1L]], "; choose what all have with 'assay' or 'dimred'."
        )
    }
    lapply(stats::setNames(nm = names(own[[1L]])), function(name) {
        parts <- lapply(own, `[[`, name)
        if (parts[[1L]]$kind == "embedding") {
            .joinEmbeddings(parts)
        } else {
            .joinCounts(parts, name, files, verbose)
        }
    })
}

.describeKinds <- function(modalities) {
    kinds <- vapply(modalities, function(modality) {
        if (!is.null(modality$levels)) {
            "types"
        } else if (modality$kind == "embedding") {
            paste(ncol(modality$data), "dimensions")
        } else if (modality$logged) {
            "log-values"
        } else {
            "counts"
        }
    }, "")
    kinds <- paste0(names(kinds), " (", kinds, ")")
    paste(sort(kinds, method = "radix"), collapse = " and ")
}

.joinEmbeddings <- function(parts) {
    joined <- parts[[1L]]
    if (is.null(joined$levels)) {
        .refuseOwnAxes(
            lapply(parts, `[[`, "spreads"), joined$source, "each file"
        )
        joined$data <- do.call(rbind, lapply(parts, function(part) {
            .inColumnOrder(part, colnames(joined$data), "the first file's")$data
        }))
        joined$types <- .isIndicator(joined$data)
        return(joined)
    }
    joined$levels <- unique(unlist(lapply(parts, `[[`, "levels")))
    .checkTypeCount(length(joined$levels), 2L)
    joined$codes <- unlist(lapply(parts, function(part) {
        c(0L, match(part$levels, joined$levels))[part$codes + 1L]
    }))
    joined
}

.joinCounts <- function(parts, name, files, verbose) {
    keys <- lapply(parts, .featureKeys)
    shared <- keys[[1L]]
    least <- max(min(lengths(keys)) / 4, min(2L, lengths(keys)))
    for (i in seq_along(keys)) {
        shared <- shared[!is.na(.findFeatures(shared, keys[[i]]))]
        if (length(shared) < least) {
            .abort(
                "The file ", .quoted(files[[i]]), " shares only ",
                length(shared), " ", name, " features with those before it; ",
                "name the features alike, count ATAC on one set of peaks, ",
                "or have 'read' keep the shared ones if they will do."
            )
        }
    }
    found <- lapply(keys, .findFeatures, keys = shared)
    dropped <- unique(unlist(Map(function(own, at) own[-at], keys, found)))
    .inform(
        verbose && length(dropped), "The files have different ", name,
        " panels, so the fit uses the ", .count(length(shared)), " features ",
        "that they share. It leaves out ", .quoted(dropped), "."
    )
    joined <- .keepFeatures(parts[[1L]], found[[1L]])
    joined$data <- .joinColumns(Map(function(part, rows) {
        whole <- identical(rows, seq_len(nrow(part$data)))
        if (whole) part$data else part$data[rows, , drop = FALSE]
    }, parts, found))
    joined[c("rows", "keys")] <- list(seq_along(shared), shared)
    joined
}

# The place of each of the 'keys' among a file's 'own', in any case, or NA.
.findFeatures <- function(keys, own) {
    found <- match(keys, own)
    if (anyNA(found)) {
        left <- setdiff(seq_along(own), found)
        found[is.na(found)] <- left[.matchAliases(
            list(features = keys[is.na(found)]), list(features = own[left]),
            toupper
        )$found]
    }
    found
}

# Features without names match only those of a panel of the same length.
.featureKeys <- function(modality) {
    if (is.null(modality$features)) {
        paste(seq_along(modality$rows), "of", length(modality$rows))
    } else {
        make.unique(as.character(modality$features))
    }
}
