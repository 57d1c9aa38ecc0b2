# Seurat objects, versions 4 and 5, as containers. Seurat's assays are the
# experiments, and their layers are the assays.

.seuratContainer <- function(x) {
    if (!requireNamespace("SeuratObject", quietly = TRUE)) {
        .abort("'x' is a Seurat object; install SeuratObject to use it.")
    }
    columns <- methods::slot(x, "meta.data")
    cells <- rownames(columns)
    experiments <- lapply(methods::slot(x, "assays"), .seuratView, cells)
    counted <- vapply(experiments, function(e) "counts" %in% e$assays(), NA)
    active <- names(experiments) == SeuratObject::DefaultAssay(x)
    reductions <- methods::slot(x, "reductions")
    list(
        n = length(cells),
        names = cells,
        columns = columns,
        positions = function() {
            .seuratPositions(methods::slot(x, "images"), cells)
        },
        experiments = experiments[order(!counted, !active)],
        dimreds = names(reductions),
        dimred = function(name) {
            scores <- SeuratObject::Embeddings(reductions[[name]])
            scores[match(cells, rownames(scores)), , drop = FALSE]
        },
        stored = methods::slot(x, "misc"),
        store = function(results, stored) {
            columns <- .setColumns(columns, results)
            methods::slot(x, "meta.data") <- columns # nolint
            methods::slot(x, "misc") <- stored
            x
        }
    )
}

.seuratView <- function(assay, cells) {
    if (inherits(assay, "StdAssay")) {
        layers <- names(methods::slot(assay, "layers"))
        # These exist from SeuratObject 5 on, as does this class.
        read <- function(layer) {
            getExportedValue("SeuratObject", "LayerData")(assay, layer = layer)
        }
    } else {
        read <- function(layer) methods::slot(assay, layer)
        layers <- Filter(function(l) nrow(read(l)) > 0L, c("counts", "data"))
    }
    # Split layers are named "counts.first", "counts.second" and so on.
    groups <- sub("^(counts|data)[.].*", "\\1", layers)
    groups[groups %in% layers] <- layers[groups %in% layers]
    list(
        assays = function() unique(groups),
        get = function(name) {
            parts <- lapply(layers[groups == name], read)
            .joinLayers(parts, rownames(assay), cells)
        },
        features = function() rownames(assay),
        types = function() NULL,
        covers = function() cells %in% colnames(assay)
    )
}

# One matrix of these features by these cells, with 0 where no layer has them.
.joinLayers <- function(layers, features, cells) {
    first <- layers[[1L]]
    if (identical(unname(dimnames(first)), list(features, cells))) {
        return(first)
    }
    aligned <- lapply(layers, function(layer) {
        rows <- match(rownames(layer), features)
        layer <- .asSparse(layer)
        if (identical(rows, seq_along(features))) {
            return(layer)
        }
        size <- c(length(features), length(rows))
        Matrix::sparseMatrix(rows, seq_along(rows), x = 1, dims = size) %*%
            layer
    })
    columns <- match(cells, unlist(lapply(layers, colnames)), nomatch = 0L)
    if (any(columns == 0L)) {
        empty <- Matrix::Matrix(0, length(features), 1L, doDiag = FALSE)
        columns[columns == 0L] <- sum(vapply(layers, ncol, 0L)) + 1L
        aligned <- c(aligned, .asSparse(empty))
    }
    do.call(cbind, aligned)[, columns, drop = FALSE]
}

# Each image is a sample. A cell in several, as after Crop(), joins the largest.
.seuratPositions <- function(images, cells) {
    if (!length(images)) {
        return(list())
    }
    coords <- matrix(NA_real_, length(cells), 2L)
    colnames(coords) <- c("x", "y")
    sample <- rep(NA_character_, length(cells))
    inTissue <- rep(TRUE, length(cells))
    tables <- lapply(images, .imagePositions)
    for (i in order(vapply(tables, function(t) length(t$cell), 0L))) {
        table <- tables[[i]]
        rows <- match(table$cell, cells)
        found <- !is.na(rows)
        coords[rows[found], ] <- table$coords[found, ]
        sample[rows[found]] <- names(images)[[i]]
        inTissue[rows[found]] <- !table$cell[found] %in% table$outside
    }
    list(coords = coords, sample = sample, inTissue = inTissue)
}

.imagePositions <- function(image) {
    # Visium and Slide-seq images are read as they are stored, because their
    # accessors live in Seurat and scale to a picture's resolution.
    spots <- attr(image, "coordinates")
    if (is.data.frame(spots)) {
        axes <- c("imagecol", "imagerow")
        axes <- if (all(axes %in% names(spots))) axes else 1:2
        return(list(
            cell = rownames(spots),
            coords = do.call(cbind, lapply(spots[axes], .asNumbers)),
            outside = rownames(spots)[.isFalse(spots[["tissue"]])]
        ))
    }
    boundaries <- attr(image, "boundaries")
    if (!length(boundaries)) {
        return(list(coords = matrix(0, 0L, 2L)))
    }
    centroids <- vapply(boundaries, inherits, NA, "Centroids")
    table <- SeuratObject::GetTissueCoordinates(
        boundaries[[which.max(centroids)]],
        full = FALSE
    )
    list(cell = table$cell, coords = cbind(table$x, table$y))
}

# Some versions of Seurat read the positions file as text.
.asNumbers <- function(x) {
    if (is.numeric(x)) x else as.numeric(as.character(x))
}
