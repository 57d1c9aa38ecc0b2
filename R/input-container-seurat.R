# Seurat objects, versions 4 and 5, as containers. Seurat's assays are the
# experiments, and their layers are the assays.

.seuratContainer <- function(x) {
    .requirePackages("SeuratObject", "A Seurat object")
    columns <- methods::slot(x, "meta.data")
    cells <- rownames(columns)
    assays <- methods::slot(x, "assays")
    experiments <- do.call(c, unname(Map(
        .seuratViews, assays, names(assays),
        MoreArgs = list(cells = cells)
    )))
    reductions <- methods::slot(x, "reductions")
    list(
        n = length(cells),
        names = cells,
        columns = columns,
        positions = function() {
            .seuratPositions(methods::slot(x, "images"), cells)
        },
        images = function() .seuratImages(methods::slot(x, "images")),
        experiments = .measuredFirst(
            experiments, SeuratObject::DefaultAssay(x), columns
        ),
        dimreds = names(reductions),
        dimred = function(name) {
            scores <- SeuratObject::Embeddings(reductions[[name]])
            scores[match(cells, rownames(scores)), , drop = FALSE]
        },
        dimredOwner = function(name) {
            owner <- attr(reductions[[name]], "assay.used")
            if (isTRUE(owner %in% names(experiments))) owner
        },
        forgets = TRUE,
        stored = methods::slot(x, "misc"),
        store = function(results, stored) {
            columns <- .setColumns(columns, results)
            methods::slot(x, "meta.data") <- columns # nolint
            methods::slot(x, "misc") <- stored
            x
        }
    )
}

# What Seurat and its companions call the assays that they compute.
.DERIVED_ASSAYS <- paste0(
    "sct(?![a-z])|sketch|niche|integrated|prediction|imputed|magic|alra|",
    "banksy|chromvar|activity|mnn"
)

# The 'experiments', led by the 'active' one or, if that was computed, by the
# measured one that has its cells. Seurat makes such an assay the default.
.measuredFirst <- function(experiments, active, columns) {
    if (length(experiments) == 1L) {
        return(experiments)
    }
    counted <- vapply(experiments, function(x) "counts" %in% x$assays(), NA)
    covers <- lapply(experiments, function(x) x$covers())
    for (i in seq_along(experiments)) {
        sources <- Filter(function(j) {
            counted[[j]] && all(covers[[j]][covers[[i]]])
        }, seq_len(i - 1L))
        experiments[[i]]$derived <- .isDerived(
            names(experiments)[[i]], experiments[[i]], experiments[sources],
            columns
        )
    }
    derived <- vapply(experiments, `[[`, NA, "derived")
    holding <- vapply(covers, function(own) all(own[covers[[active]]]), NA)
    others <- names(experiments) != active
    experiments[order(derived, !counted, others, !holding)]
}

# Under a name of the user's, its features are those of one of its possible
# 'sources', or the values of a column, as a niche's are cell types.
.isDerived <- function(name, experiment, sources, columns) {
    if (!is.na(.kindOf(name)) || !length(sources)) {
        return(.hasWord(name, .DERIVED_ASSAYS))
    }
    holds <- function(names) {
        # Seurat writes a dash for each underscore in a feature's name.
        all(experiment$features() %in% chartr("_", "-", unique(names)))
    }
    .hasWord(name, .DERIVED_ASSAYS) || any(vapply(c(
        lapply(sources, function(source) source$features()),
        Filter(function(x) is.character(x) || is.factor(x), columns)
    ), holds, NA))
}

# An experiment for the assay, and one for each other type of feature that has
# layers of its own, as "counts.Antibody Capture" does.
.seuratViews <- function(assay, name, cells) {
    layers <- names(attr(assay, "layers"))
    if (is.null(attr(assay, "layers"))) {
        read <- function(layer) methods::slot(assay, layer)
        layers <- Filter(function(l) nrow(read(l)) > 0L, c("counts", "data"))
    } else if (utils::packageVersion("SeuratObject") < "4.9.9") {
        .abort(
            "The assay ", .quoted(name), " of 'x' is from Seurat 5, which ",
            "SeuratObject ", utils::packageVersion("SeuratObject"), " cannot ",
            "read; update SeuratObject."
        )
    } else {
        read <- function(layer) {
            getExportedValue("SeuratObject", "LayerData")(assay, layer = layer)
        }
    }
    # Split layers are named "counts.first", "counts.second" and so on.
    groups <- sub("^(counts|data)[.].*", "\\1", layers)
    groups[groups %in% layers] <- layers[groups %in% layers]
    types <- sub("^(counts|data)[.]([^.]*).*", "\\2", layers)
    typed <- tolower(types) %in% names(.TYPES) |
        .matches(types, "(capture|codeword|control probe|genomic control)$")
    types[!typed] <- NA
    first <- c(intersect("Gene Expression", types), types[typed], NA)[[1L]]
    views <- lapply(unique(c(first, types[typed])), function(type) {
        own <- types %in% c(type, NA)
        features <- rownames(assay)
        if (!is.na(type)) {
            held <- lapply(lapply(layers[types %in% type], read), rownames)
            features <- intersect(features, unlist(held))
        }
        parts <- split(layers[own], factor(groups, unique(groups[own]))[own])
        .seuratView(assay, read, parts, features, cells, type)
    })
    stats::setNames(views, c(name, setdiff(types[typed], first)))
}

# 'layers' lists those that make up each of the experiment's assays.
.seuratView <- function(assay, read, layers, features, cells, type) {
    joined <- new.env(parent = emptyenv())
    table <- function() {
        rows <- c(attr(assay, "meta.data"), attr(assay, "meta.features"))
        lapply(rows, `[`, match(features, rownames(assay)))
    }
    list(
        assays = function() names(layers),
        get = function(name) {
            if (is.null(joined[[name]])) {
                parts <- lapply(stats::setNames(nm = layers[[name]]), read)
                assign(name, .joinLayers(parts, features, cells), joined)
            }
            joined[[name]]
        },
        features = function() features,
        symbols = function() .featureSymbols(table()),
        identifiers = function() .featureIdentifiers(table()),
        types = function() {
            if (is.na(type)) {
                return(.featureTypes(table()))
            }
            rep(type, length(features))
        },
        covers = function() cells %in% colnames(assay)
    )
}
