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
        list(coords = if (NCOL(coords) > 0L) coords)
    }
    container
}

# `experiment` is not fetched until one of these functions needs it.
.experimentView <- function(experiment) {
    assays <- function() {
        all <- SummarizedExperiment::assays(experiment, withDimnames = FALSE)
        if (is.null(names(all)) && length(all) == 1L) "counts" else names(all)
    }
    # The first column that has an 'exact' name, or else a 'known' one in any
    # case.
    annotation <- function(known, exact = NULL) {
        rows <- SummarizedExperiment::rowData(experiment, use.names = FALSE)
        column <- stats::na.omit(
            c(match(exact, names(rows)), match(known, tolower(names(rows))))
        )
        if (length(column)) as.character(rows[[column[[1L]]]])
    }
    list(
        assays = assays,
        get = function(assay) {
            SummarizedExperiment::assay(
                experiment, match(assay, assays()),
                withDimnames = FALSE
            )
        },
        features = function() rownames(experiment),
        symbols = function() {
            annotation(c(
                "symbol", "gene_symbol", "gene_symbols", "gene_name",
                "feature_name", "name"
            ))
        },
        types = function() {
            annotation(
                c("type", "feature_type", "feature_types", "feature.type"),
                exact = c("Type", "type", "feature_type", "feature_types")
            )
        }
    )
}
