# The outlines of the domains, as the GeoJSON that QuPath reads.

# The text of the file for the 'cells' of one sample.
.outlineText <- function(cells, container, place, domain, colours, frame) {
    cells <- cells[place$located[cells] & place$inTissue[cells]]
    xy <- .onImage(container, place, cells, frame$flip) / frame$pixelSize
    found <- .native(rust_regions(
        xy[, 1L], xy[, 2L], as.integer(domain[cells]),
        .cellPitch(xy[, 1L], xy[, 2L])
    ))
    polygons <- split(found$rings, found$domain)
    present <- as.integer(names(polygons))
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
