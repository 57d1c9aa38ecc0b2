# SingleCellExperiment and its subclasses as containers.

.experimentContainer <- function(x) {
    main <- SingleCellExperiment::mainExpName(x)
    # altExpNames() and reducedDimNames() would validate the whole object.
    internal <- SingleCellExperiment::int_colData(x)
    others <- names(internal[["altExps"]])
    experiments <- lapply(seq_along(others), function(i) {
        .experimentView(
            SingleCellExperiment::altExp(x, i, withDimnames = FALSE)
        )
    })
    experiments <- c(list(.experimentView(x)), experiments)
    names(experiments) <- make.unique(
        c(if (length(main) && nzchar(main)) main else "main", others)
    )
    # Some readers make the alphabetically first type of feature the main one.
    labels <- names(experiments)
    if (length(others) && .holdsControls(experiments[[1L]], labels[[1L]])) {
        measured <- !is.na(vapply(labels, .kindOf, ""))
        experiments <- experiments[order(!measured)]
    }
    columns <- SummarizedExperiment::colData(x)
    list(
        n = ncol(x),
        names = colnames(x),
        columns = columns,
        positions = function() list(),
        experiments = experiments,
        dimreds = names(internal[["reducedDims"]]),
        dimred = function(name) {
            SingleCellExperiment::reducedDim(x, name, withDimnames = FALSE)
        },
        stored = S4Vectors::metadata(x),
        store = function(results, stored) {
            columns <- .setColumns(columns, results)
            # The setters would validate the whole object, cell by cell.
            methods::slot(x, "colData", check = FALSE) <- columns
            methods::slot(x, "metadata", check = FALSE) <- stored
            x
        }
    )
}

.spatialContainer <- function(x) {
    container <- .experimentContainer(x)
    container$positions <- function() {
        coords <- SpatialExperiment::spatialCoords(x)
        list(
            coords = if (NCOL(coords) > 0L) coords,
            upward = methods::is(x, "SpatialFeatureExperiment")
        )
    }
    container$images <- function() .experimentImages(x)
    container
}

# `experiment` is not fetched until one of these functions needs it.
.experimentView <- function(experiment) {
    delayedAssign("all", {
        SummarizedExperiment::assays(experiment, withDimnames = FALSE)
    })
    assays <- function() {
        if (is.null(names(all)) && length(all) == 1L) "counts" else names(all)
    }
    delayedAssign("features", rownames(experiment))
    delayedAssign("rows", {
        SummarizedExperiment::rowData(experiment, use.names = FALSE)
    })
    list(
        assays = assays,
        get = function(assay) all[[match(assay, assays())]],
        features = function() features,
        symbols = function() .featureSymbols(rows),
        identifiers = function() .featureIdentifiers(rows),
        types = function() .featureTypes(rows)
    )
}
