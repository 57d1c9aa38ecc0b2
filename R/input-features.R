# The values of the genes, columns and cell types that a user names.

# Each takes a vector of all cells, and a panel of a figure.
.MOST_FEATURES <- 60L

# A named list of numeric vectors. A name is sought among the columns, then the
# features of the 'modalities', then the values of the columns. The last two
# arguments are not evaluated unless needed, and are of the cells in 'rows'.
.readFeatures <- function(container, features, name, modalities, sample,
                          rows = TRUE) {
    features <- .checkFeatures(if (!missing(features)) features)
    found <- lapply(features, .columnFeature, container, rows)
    for (fold in list(identity, toupper)) {
        left <- which(lengths(found) == 0L)
        if (length(left)) {
            found[left] <- .assayFeatures(
                features[left], modalities, sample, fold
            )
            left <- which(lengths(found) == 0L)
        }
        found[left] <- lapply(
            features[left], .typeFeature, container, name, rows, fold
        )
    }
    if (!all(lengths(found))) {
        .abort(
            "'features' names ", .quoted(features[lengths(found) == 0L]),
            ", which is no gene, column or cell type of 'x'; ",
            if (length(modalities)) {
                "check the spelling, or give the 'assay' that holds it."
            } else {
                "for a gene, give an object that holds the counts."
            }
        )
    }
    found <- unlist(found, recursive = FALSE)
    .limitFeatures(length(found))
    stats::setNames(found, make.unique(names(found)))
}

.checkFeatures <- function(features) {
    if (!inherits(features, c("character", "factor")) || !length(features) ||
        anyNA(features)) {
        .abort("'features' must name genes, columns of 'x' or cell types.")
    }
    features <- unique(as.character(features))
    .limitFeatures(length(features))
    features
}

.limitFeatures <- function(count) {
    if (count > .MOST_FEATURES) {
        .abort(
            "'features' makes ", .count(count), " values to draw; name at ",
            "most ", .MOST_FEATURES, "."
        )
    }
}

# The modalities that the fit read, if the object has any.
.featureModalities <- function(container, name, assay) {
    if (.hasFeatures(container)) .markerModalities(container, name, assay)
}

# A column of labels stands for each of its values.
.columnFeature <- function(feature, container, rows) {
    if (!feature %in% names(container$columns)) {
        return(NULL)
    }
    values <- .readLabels(container, feature, "features")[rows]
    if (is.numeric(values) || is.logical(values)) {
        values <- replace(as.numeric(values), !is.finite(values), NA)
        return(stats::setNames(list(values), feature))
    }
    values <- .sortedFactor(.blanksAsMissing(values))
    .limitFeatures(nlevels(values))
    lapply(stats::setNames(nm = levels(values)), function(type) {
        as.numeric(values == type)
    })
}

# Which cells have this value in the fit's 'cellTypes', or else in any column.
.typeFeature <- function(feature, container, name, rows, fold) {
    arguments <- .fittedArguments(container, name)
    holders <- function(columns) {
        held <- lapply(columns, function(values) {
            if (is.character(values) || is.factor(values)) {
                values <- .asGroups(.blanksAsMissing(values[rows]))
                (fold(.asText(levels(values))) == fold(feature))[values]
            }
        })
        Filter(function(is) any(is, na.rm = TRUE), held)
    }
    types <- .fittedArgument(container, arguments, "cellTypes")
    held <- if (!is.null(types)) {
        holders(list(.readLabels(container, types, "cellTypes")))
    }
    if (!length(held)) {
        held <- holders(as.list(container$columns))
    }
    if (length(unique(held)) > 1L) {
        .abort(
            .quoted(feature), " is a value of the columns ",
            .quoted(names(held)), "; name one of those in 'features'."
        )
    }
    if (length(held)) stats::setNames(list(as.numeric(held[[1L]])), feature)
}

# toupper() fails on bytes that are no text.
.asText <- function(names) {
    replace(names, !validUTF8(names), "")
}

# For each of the 'features', the values of all that have its name, such as a
# gene and its protein.
.assayFeatures <- function(features, modalities, sample, fold) {
    found <- lapply(modalities, function(modality) {
        aliases <- modality[names(.FEATURE_NAMES)]
        aliases <- lapply(aliases, function(x) fold(.asText(as.character(x))))
        at <- lapply(fold(features), function(feature) {
            Find(length, lapply(aliases, function(x) which(x == feature)))
        })
        values <- if (length(unlist(at))) {
            .logValues(modality, unlist(at), sample)
        }
        owner <- .numbered(rep(seq_along(at), lengths(at)), length(at))
        split(as.list(values), owner)
    })
    lapply(seq_along(features), function(index) {
        values <- lapply(found, `[[`, index)
        owners <- rep(names(values), lengths(values))
        stats::setNames(
            as.list(unlist(values, FALSE, FALSE)),
            if (length(owners) > 1L) {
                paste0(features[[index]], " (", owners, ")")
            } else {
                features[index][seq_along(owners)]
            }
        )
    })
}

# The features 'at' of a modality, on the scale of domainMarkers(). Empty cells
# are NA, and so are those that lack the modality.
.logValues <- function(modality, at, sample) {
    cells <- seq_along(sample)
    rows <- modality$rows[at]
    values <- lapply(.inBlocks(cells, modality$data), function(part) {
        as.matrix(.readBlock(modality$data, rows, part))
    })
    values <- t(do.call(cbind, values))
    if (!modality$logged) {
        size <- .withoutBlanks(modality, cells, list(sample), function(shared) {
            one <- .asGroups(NULL, length(cells))
            .markerCounts(shared, cells, one, .checkThreads(NULL))$size
        })
        size[size == 0] <- NA
        values <- log2(1 + values / (size / mean(size, na.rm = TRUE)))
    }
    if (!is.null(modality$covers)) {
        values[!modality$covers, ] <- NA
    }
    lapply(seq_along(at), function(column) unname(values[, column]))
}
