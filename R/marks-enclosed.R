# Finds the cells that outlines enclose.

# As .labelsFromFiles(), for 'files' of outlines around some 'cells' of one
# sample.
.labelsFromOutlines <- function(files, target, cells, frame = list()) {
    place <- target$place()
    cells <- cells[place$located[cells] & place$inTissue[cells]]
    xy <- .onImage(target$container, place, cells, frame$flip)
    pitch <- .cellPitch(xy[, 1L], xy[, 2L])
    shapes <- do.call(c, lapply(files, function(file) {
        shapes <- sf::st_make_valid(sf::st_sfc(unname(file$outlines$shapes)))
        size <- if (file$outlines$pixels) frame$pixelSize
        shapes <- shapes * c(size, 1)[[1L]]
        .refuseAstray(shapes, xy, pitch, file, size)
        # A line or a point marks the cells that it touches.
        thin <- sf::st_dimension(shapes) %in% 0:1
        shapes[thin] <- sf::st_buffer(shapes[thin], 0.7 * pitch, 4L)
        shapes
    }))
    labels <- unlist(lapply(files, function(file) file$outlines$labels))
    labels <- .cleanLabels(labels)
    shape <- .innermost(.enclosed(shapes, xy), sf::st_area(shapes), labels)
    labels[shape$shape][match(seq_len(target$container$n), cells[shape$cell])]
}

# For each of the 'shapes', the rows of 'xy' that it covers.
.enclosed <- function(shapes, xy) {
    box <- sf::st_bbox(shapes)
    near <- which(
        xy[, 1L] >= box[["xmin"]] & xy[, 1L] <= box[["xmax"]] &
            xy[, 2L] >= box[["ymin"]] & xy[, 2L] <= box[["ymax"]]
    )
    # A point takes a kilobyte, so they go in blocks.
    blocks <- lapply(split(near, seq_along(near) %/% 100000L), function(rows) {
        points <- as.data.frame(xy[rows, , drop = FALSE])
        points <- sf::st_as_sf(points, coords = seq_len(2L))
        lapply(sf::st_intersects(shapes, points), function(at) rows[at])
    })
    lapply(seq_along(shapes), function(shape) {
        as.integer(unlist(lapply(blocks, `[[`, shape), use.names = FALSE))
    })
}

# The 'shape' that labels each 'cell': the smallest around it. Where shapes of
# different 'labels' overlap and neither lies mostly in the other, it has none.
.innermost <- function(enclosed, areas, labels) {
    hits <- data.frame(
        cell = unlist(enclosed),
        shape = rep(seq_along(areas), lengths(enclosed))
    )
    hits <- hits[order(areas[hits$shape]), ]
    inner <- hits$shape[match(hits$cell, hits$cell)]
    pair <- .rowCodes(list(inner, hits$shape))
    nested <- areas[inner] < areas[hits$shape] &
        2L * tabulate(pair)[pair] > lengths(enclosed)[inner]
    torn <- hits$cell[labels[inner] != labels[hits$shape] & !nested]
    hits[!duplicated(hits$cell) & !hits$cell %in% torn, ]
}

# The widths of a pixel in the images of instruments whose coordinates are
# micrometres.
.PIXEL_SIZES <- c(Xenium = 0.2125, MERSCOPE = 0.108, CosMx = 0.12028)

# The 'shapes' of a 'file' are scaled by this 'size', if the user gave one.
# Outlines may reach beyond the cells, but not as far as a wrong scale takes
# them.
.refuseAstray <- function(shapes, xy, pitch, file, size) {
    probes <- .probePoints(shapes)
    tile <- function(points) {
        steps <- floor(points / pitch / 3)
        complex(real = steps[, 1L], imaginary = steps[, 2L])
    }
    tissue <- unique(tile(xy))
    cover <- function(factor) mean(tile(factor * probes) %in% tissue)
    given <- c(size, 1)[[1L]]
    reach <- function(points) max(abs(points))
    sizes <- c(
        .PIXEL_SIZES, 1, signif(given * reach(xy) / reach(probes), 2L)
    )
    covers <- vapply(sizes / given, cover, 1)
    # The last only stretches the outlines over the tissue.
    known <- covers[-length(covers)] > 0.8
    least <- c(0, 0.1, 0.5)[[1L + is.null(size) + any(known)]]
    if (cover(1) > least) {
        return(invisible())
    }
    spans <- function(points) {
        ends <- signif(apply(points, 2L, range), 3L)
        paste(c("x", "y"), ends[1L, ], "to", ends[2L, ], collapse = " and ")
    }
    likely <- if (any(known)) .likeliestSize(sizes, known) else length(sizes)
    .abort(
        "The outlines in ", .quoted(file$path), " miss ",
        if (cover(1) > 0) "most of ", "the tissue: they span ", spans(probes),
        ", and the cells ", spans(xy), ". Check that they are of this section",
        if (file$outlines$pixels) {
            paste0(
                ", and give readMarks() the width of the image's pixels in ",
                "the units of the coordinates; the likely scale is ",
                "pixelSize = ", signif(sizes[[likely]], 5L)
            )
        }, "."
    )
}

# Of the 'known' ones, the nearest to the last of the 'sizes'.
.likeliestSize <- function(sizes, known) {
    which(known)[[which.min(abs(log(sizes[which(known)] / rev(sizes)[[1L]])))]]
}

# Points that are spread over the 'shapes'.
.probePoints <- function(shapes) {
    box <- sf::st_bbox(shapes)
    steps <- (seq_len(50L) - 0.5) / 50
    grid <- as.matrix(expand.grid(
        box[["xmin"]] + steps * (box[["xmax"]] - box[["xmin"]]),
        box[["ymin"]] + steps * (box[["ymax"]] - box[["ymin"]])
    ))
    rbind(
        grid[unique(unlist(.enclosed(shapes, grid))), , drop = FALSE],
        sf::st_coordinates(sf::st_point_on_surface(shapes))
    )
}
