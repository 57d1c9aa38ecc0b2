# Reads outlines: their 'shapes', the 'labels' of those, and whether they are in
# an image's 'pixels'.

# QuPath saves a collection, an array or one feature, and may nest them.
.geoJsonOutlines <- function(text) {
    .requirePackages(c("jsonlite", "sf"), "Reading outlines")
    flatten <- function(node) {
        if (is.null(names(node))) {
            return(unlist(lapply(node, flatten), FALSE))
        }
        inner <- c(node[["features"]], node[["properties"]][["childObjects"]])
        c(if (length(node[["geometry"]])) list(node), flatten(unname(inner)))
    }
    features <- flatten(jsonlite::parse_json(text))
    field <- function(read) {
        .cleanText(vapply(features, function(feature) {
            paste(unlist(read(feature[["properties"]])), collapse = ": ")
        }, ""))
    }
    classes <- field(function(own) {
        class <- own[["classification"]]
        if (is.list(class)) c(class[["name"]], class[["names"]]) else class
    })
    names <- field(function(own) c(own[["name"]], own[["label"]])[1L])
    labels <- ifelse(classes %in% c(NA, "Unclassified"), names, classes)
    # Its detected cells have classes too, but those are kinds of cell.
    drawn <- !field(function(own) own[c("objectType", "object_type")]) %in%
        c("cell", "detection", "tmaCore", "tma_core")
    kept <- !is.na(labels) & (drawn | !any(drawn & !is.na(labels)))
    if (!any(kept)) {
        .abort("It has no outline with a class or a name; give them one.")
    }
    shapes <- lapply(features[kept], function(x) .shapesOf(x[["geometry"]]))
    list(
        shapes = unlist(shapes, FALSE), pixels = TRUE,
        labels = rep(labels[kept], lengths(shapes))
    )
}

# The single polygons, lines and points of a GeoJSON 'geometry'.
.shapesOf <- function(geometry) {
    type <- c(geometry[["type"]], "")[[1L]]
    parts <- geometry[["coordinates"]]
    corners <- function(line) {
        values <- unlist(lapply(line, `[`, seq_len(2L)))
        if (!is.numeric(values) || length(values) != 2L * length(line)) {
            .abort("It has a corner that is not two numbers.")
        }
        matrix(as.numeric(values), ncol = 2L, byrow = TRUE)
    }
    each <- function(parts) unlist(lapply(parts, .shapesOf), FALSE)
    if (startsWith(type, "Multi")) {
        return(each(lapply(parts, function(part) {
            list(type = substring(type, 6L), coordinates = part)
        })))
    }
    switch(type,
        Polygon = list(.polygon(lapply(parts, corners))),
        LineString = list(sf::st_linestring(corners(parts))),
        Point = list(sf::st_point(c(corners(list(parts))))),
        GeometryCollection = each(geometry[["geometries"]]),
        .abort("It has a geometry of the unknown type ", .quoted(type), ".")
    )
}

# The first of the 'rings' is the outside, and the others are holes.
.polygon <- function(rings) {
    numbers <- all(is.finite(unlist(rings)))
    if (!length(rings) || !numbers || nrow(rings[[1L]]) < 3L) {
        .abort("It has an outline without three corners that are numbers.")
    }
    sf::st_polygon(lapply(rings, function(ring) rbind(ring, ring[1L, ])))
}

# Xenium Explorer lists the corners of its selections.
.areVertices <- function(table) {
    names <- tolower(names(table))
    all(c("x", "y") %in% names) && !any(.matches(names, .CELL_COLUMNS)) &&
        ("selection" %in% names || all(names %in% c("x", "y", "")))
}

# 'selection' is the name of the only one, if the file has that in its title.
.vertexOutlines <- function(table, selection) {
    .requirePackages("sf", "Reading outlines")
    names(table) <- tolower(names(table))
    table <- list2DF(lapply(table, .cleanText))
    table <- table[!is.na(table[["x"]]) | !is.na(table[["y"]]), ]
    names <- c(table[["selection"]], rep(c(selection, NA)[[1L]], nrow(table)))
    names <- names[seq_len(nrow(table))]
    classes <- c(table[["class"]], rep(NA, nrow(table)))[seq_len(nrow(table))]
    labels <- ifelse(classes %in% c(NA, "Unclassified"), names, classes)
    if (!length(labels) || anyNA(labels)) {
        .abort("Its outline has no name; add a column 'Selection'.")
    }
    # A spreadsheet may have saved decimal commas.
    corners <- vapply(table[c("x", "y")], function(text) {
        suppressWarnings(as.numeric(chartr(",", ".", text)))
    }, numeric(nrow(table)))
    outline <- cumsum(!duplicated(paste(names, labels)) |
        c(TRUE, names[-1L] != names[-length(names)]) %in% TRUE)
    list(
        shapes = lapply(split(seq_along(outline), outline), function(rows) {
            .polygon(list(unname(rbind(corners)[rows, , drop = FALSE])))
        }),
        labels = labels[!duplicated(outline)], pixels = FALSE
    )
}
