# The outlines of the domains, as the GeoJSON that QuPath reads.

# The text of the file for the 'cells' of one sample.
.outlineText <- function(cells, place, domain, pixelSize) {
    cells <- cells[place$located[cells] & place$inTissue[cells]]
    coords <- place$coords[cells, , drop = FALSE] / pixelSize
    x <- coords[, 1L + place$transposed]
    y <- coords[, 2L - place$transposed]
    pitch <- if (length(cells)) .cellPitch(x, y) else NA
    if (is.na(pitch)) {
        .abort("A sample has under two positions, so it has no outlines.")
    }
    # Cells at slightly different heights in one section have one outline.
    heights <- if (ncol(coords) > 2L) unique(coords[, 3L])
    if (length(heights) > 1L && (length(heights) < length(cells) / 16 ||
        diff(range(heights)) > 3 * pitch)) {
        .abort(
            "Outlines are flat, but the cells lie at several heights; give ",
            "the sections as 'sample', or two axes as 'coords'."
        )
    }
    found <- .native(rust_regions(x, y, as.integer(domain[cells]), pitch))
    polygons <- split(found$rings, found$domain)
    present <- as.integer(names(polygons))
    colours <- .domainColours(levels(domain))
    features <- Map(
        .annotation, levels(domain)[present], colours[present], polygons
    )
    jsonlite::toJSON(
        list(type = "FeatureCollection", features = unname(features)),
        auto_unbox = TRUE, digits = NA
    )
}

.annotation <- function(name, colour, polygons) {
    class <- list(
        # QuPath refuses a class with a line break.
        name = gsub("[[:cntrl:]]", " ", name),
        color = as.vector(grDevices::col2rgb(colour))
    )
    list(
        type = "Feature",
        geometry = list(type = "MultiPolygon", coordinates = polygons),
        properties = list(objectType = "annotation", classification = class)
    )
}
