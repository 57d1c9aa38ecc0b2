# Where the cells lie on the image that a viewer opens, whose y points down.

# The x and y of some 'cells' of one sample, in the units of their 'place'.
.onImage <- function(container, place, cells, flip = NULL) {
    axes <- if (place$transposed) 2:1 else seq_len(2L)
    coords <- place$coords[cells, , drop = FALSE]
    xy <- unname(coords[, axes, drop = FALSE])
    pitch <- if (length(cells)) .cellPitch(xy[, 1L], xy[, 2L]) else NA
    if (is.na(pitch)) {
        .abort("A sample has under two positions, so it has no outlines.")
    }
    if (!.isFlat(coords, pitch)) {
        .abort(
            "Outlines are flat, but the cells lie at several heights; give ",
            "the sections as 'sample', or two axes as 'coords'."
        )
    }
    if (length(.findAxes(colnames(coords), .INDEX_AXES[1L])) ||
        .areVisiumIndices(xy[, 1L], xy[, 2L])) {
        .abort(
            "The coordinates are Visium's array indices, but outlines lie on ",
            "the image; give the spots' pixel positions as 'coords'."
        )
    }
    height <- .flipHeight(container, place, cells, xy[, 2L], flip)
    if (length(height)) {
        xy[, 2L] <- height - xy[, 2L]
    }
    xy
}

# Cells at slightly different heights in one section lie in one plane.
.isFlat <- function(coords, pitch = .cellPitch(coords[, 1L], coords[, 2L])) {
    heights <- if (ncol(coords) > 2L) unique(coords[, 3L])
    length(heights) < 2L || length(heights) >= nrow(coords) / 16 &&
        isTRUE(diff(range(heights)) <= 3 * pitch)
}

# What 'y' must be taken from to point down, or NULL if it does.
.flipHeight <- function(container, place, cells, y, flip) {
    if (is.numeric(flip)) {
        return(flip)
    }
    if (!isTRUE(c(flip, place$upward)[1L])) {
        return(NULL)
    }
    if (all(y <= 0)) {
        return(0)
    }
    image <- if (isTRUE(flip)) {
        shown <- list(cell = cells, sample = gl(1L, length(cells)))
        .histology(container, place, shown, TRUE, 2L)
    }
    if (any(lengths(image) > 0L)) {
        return(sum(image[[1L]]$extent[3:4]))
    }
    .abort(
        "A SpatialFeatureExperiment does not record whether its reader ",
        "flipped y, so outlines could be mirrored. If it did, as by default, ",
        "give writeDomains() or readMarks() flip = TRUE, or the full image's ",
        "height if 'x' has no image. If not, give flip = FALSE."
    )
}

.checkFlip <- function(flip) {
    if (!is.null(flip) && !.isNumber(flip)) {
        .checkFlag(flip, "flip")
    }
    flip
}

# The sum of a spot's row and column is even.
.areVisiumIndices <- function(x, y) {
    length(x) <= 1e6 && all((x + y) %% 2 == 0) && all(x %in% 0:223) &&
        any(x %% 2 == 1) && anyDuplicated(x)
}
