# SingleCellExperiment and its subclasses as containers.

.experimentContainer <- function(x) {
    main <- SingleCellExperiment::mainExpName(x)
    others <- SingleCellExperiment::altExpNames(x)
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
        dimreds = SingleCellExperiment::reducedDimNames(x),
        dimred = function(name) {
            SingleCellExperiment::reducedDim(x, name, withDimnames = FALSE)
        },
        stored = S4Vectors::metadata(x),
        store = function(results, stored) {
            for (name in names(results)) {
                columns[[name]] <- results[[name]]
            }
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

.experimentView <- function(experiment) {
    assays <- SummarizedExperiment::assayNames(experiment)
    if (is.null(assays)) {
        count <- length(
            SummarizedExperiment::assays(experiment, withDimnames = FALSE)
        )
        assays <- if (count == 1L) "counts"
    }
    list(
        assays = assays,
        get = function(assay) {
            SummarizedExperiment::assay(
                experiment, match(assay, assays),
                withDimnames = FALSE
            )
        },
        features = function() rownames(experiment),
        types = function() {
            rows <- SummarizedExperiment::rowData(experiment)
            known <- c("Type", "type", "feature_type", "feature_types")
            column <- intersect(known, names(rows))
            if (length(column)) as.character(rows[[column[[1L]]]])
        }
    )
}
