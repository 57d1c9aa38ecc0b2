# The data frame that bayscFiles() returns.

# A file's part of the 'wanted' columns, in runs of equal values. By default,
# those that describe its 'samples', which are NA for unused cells.
.surveyColumns <- function(container, wanted, samples, reading) {
    if (is.null(wanted)) {
        names <- setdiff(
            names(container$columns), c("sample_id", reading$sample)
        )
        used <- which(!is.na(samples))
        first <- match(samples[used], samples)
        columns <- lapply(stats::setNames(nm = names), function(name) {
            values <- container$columns[[name]]
            if (.isPlain(values) && identical(
                unname(values[used]), unname(values[first])
            )) {
                values
            }
        })
        return(lapply(Filter(length, columns), S4Vectors::Rle))
    }
    coords <- container$positions()$coords
    lapply(stats::setNames(nm = wanted), function(name) {
        values <- if (name %in% names(container$columns)) {
            container$columns[[name]]
        } else if (name %in% colnames(coords)) {
            coords[, name]
        } else if (name == "cell") {
            .cellAliases(container)[[1L]]
        }
        if (!.isPlain(values)) {
            .abort("It has no column ", .quoted(name), " for 'columns'.")
        }
        unname(values)
    })
}

.isPlain <- function(values) {
    length(values) > 0L && is.atomic(values) && is.null(dim(values)) &&
        (is.factor(values) || !is.object(values))
}

# The 'domain' and 'uncertainty' of every row of the atlas.
.labelAtlas <- function(run, atlas, model, marks) {
    labels <- .labelFiles(run, atlas, model, marks)
    fit <- model$fit
    .freeMemory(sum(atlas$sizes))
    domain <- rep(NA_integer_, sum(atlas$sizes))
    uncertainty <- rep(NA_real_, length(domain))
    domain[fit@used] <- as.integer(.domainNames(fit))[model$domain]
    uncertainty[fit@used] <- model$uncertainty
    starts <- cumsum(atlas$sizes) - atlas$sizes
    # R would let the garbage grow with the columns, to twice their size.
    collects <- !duplicated(starts %/% (4 * .MANY_CELLS))
    for (file in which(lengths(labels) > 0L)) {
        own <- labels[[file]]
        rows <- which(own$domain > 0L)
        values <- readBin(own$uncertainty, "double", length(own$domain), 4L)
        domain[starts[[file]] + rows] <- as.integer(own$domain)[rows]
        uncertainty[starts[[file]] + rows] <- values[rows]
        if (collects[[file]]) {
            .freeMemory(starts[[file]], full = FALSE)
        }
    }
    # In place, where .coded() would copy.
    attributes(domain) <- attributes(.domainNames(fit))[c("levels", "class")]
    list(domain = domain, uncertainty = uncertainty)
}

# 'labels' are those of .labelAtlas(), and 'described' the .surveyColumns().
.atlasResult <- function(run, atlas, fit, labels, described, wanted, name) {
    results <- stats::setNames(labels, .resultColumns(name))
    columns <- .joinDescribed(described, is.null(wanted))
    columns <- c(list(sample_id = .atlasSamples(atlas)), results, columns)
    structure(list2DF(columns[!duplicated(names(columns))]), baysc = list(
        fits = stats::setNames(list(fit), name), cells = fit@view,
        scores = results[2L],
        files = c(
            run[c("files", "read")],
            atlas[c("sizes", "used", "values", "witnesses", "reading")]
        )
    ))
}

.atlasSamples <- function(atlas) {
    levels <- unlist(atlas$names)
    codes <- Map(function(runs, names) {
        match(names, levels)[S4Vectors::runValue(runs)]
    }, atlas$runs, atlas$names)
    sizes <- lapply(atlas$runs, S4Vectors::runLength)
    .coded(rep(unlist(codes), unlist(sizes)), levels)
}

# The columns that all files have. Those in 'runs' must vary, and their text
# becomes a factor, which is half the size.
.joinDescribed <- function(described, runs) {
    names <- Reduce(intersect, lapply(described, names))
    columns <- lapply(stats::setNames(nm = names), function(name) {
        parts <- lapply(described, `[[`, name)
        if (!runs) {
            return(.joinValues(parts))
        }
        values <- .joinValues(lapply(parts, S4Vectors::runValue))
        if (length(unique(values)) > 1L) {
            values <- if (is.character(values)) factor(values) else values
            rep(values, unlist(lapply(parts, S4Vectors::runLength)))
        }
    })
    Filter(length, columns)
}

# unlist() would take the codes of factors that stand beside other vectors.
.joinValues <- function(parts) {
    factors <- vapply(parts, is.factor, NA)
    if (!all(factors)) {
        parts[factors] <- lapply(parts[factors], as.character)
    }
    unlist(parts, use.names = FALSE)
}
