# A map of the cells of an object, coloured by one value each.

# 'values' is a named list that holds one vector over all cells, or a named list
# of such vectors to draw side by side.
.tissueMap <- function(x, name, values, coords, sample, image, size,
                       scaleBar = FALSE, condition = NULL) {
    size <- .checkPositive(size, "size")
    container <- .container(x)
    place <- .mappedPlaces(container, name, coords, sample)
    cells <- .visibleCells(.mappedCells(place, values[[1L]]))
    images <- .histology(container, place, cells, image)
    images <- .greyImages(images, place$upward)
    several <- nlevels(cells$sample) > 1L
    frames <- .panelFrames(cells)
    if (several) {
        # Panels with equal axes must share their limits.
        cells <- .reframe(cells, c(x = "x", y = "y"), frames)
        edges <- c(x = "xmin", x = "xmax", y = "ymin", y = "ymax")
        images <- if (!is.null(images)) .reframe(images, edges, frames)
    }
    if (!is.null(condition)) {
        condition <- .readLabels(container, condition, "condition")[cells$cell]
        condition <- .sortedFactor(.unitValues(
            condition, cells$sample, seq_along(condition), "condition"
        ))
        cells$condition <- condition[cells$sample]
    }
    bars <- .scaleBars(cells, frames$scale, scaleBar, place$upward)
    panels <- if (several) {
        .samplePanels(cells, any(frames$scale != 1), condition)
    }
    cells <- .withValues(cells, values)
    ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y)) +
        .imageLayer(images) +
        .cellLayer(names(values), size * if (is.null(images)) 1.05 else 0.8) +
        .scaleBarLayers(bars) +
        (if (!place$upward) ggplot2::scale_y_reverse()) +
        ggplot2::coord_fixed(
            1, range(cells$x, bars$xend),
            sort(range(cells$y, bars$y), !place$upward)
        ) +
        ggplot2::theme_void() +
        ggplot2::theme(
            plot.background = ggplot2::element_rect("white", colour = NA),
            plot.margin = ggplot2::margin(6, 6, 6, 6)
        ) +
        panels
}

.withValues <- function(cells, values) {
    maps <- values[[1L]]
    if (!is.list(maps)) {
        cells[[names(values)]] <- maps[cells$cell]
        return(cells)
    }
    shown <- unlist(lapply(maps, `[`, cells$cell), use.names = FALSE)
    map <- gl(length(maps), nrow(cells), labels = names(maps))
    cells <- list2DF(lapply(cells, rep, length(maps)))
    cells[c(names(values), "map")] <- list(shown, map)
    cells
}

# The .readCoordinates() of the fit, and whether they are the object's 'own'.
.mappedPlaces <- function(container, name, coords, sample) {
    arguments <- .fittedArguments(container, name)
    if (is.null(container$positions()$coords)) {
        coords <- .fittedArgument(container, arguments, "coords", coords)
    }
    sample <- .fittedArgument(container, arguments, "sample", sample)
    place <- .readCoordinates(container, coords, sample)
    # The object's own positions may lack the third axis that the fit had.
    if (is.null(coords) && ncol(place$coords) == 2L && length(arguments$z)) {
        index <- .followCells(arguments[["cells"]], container)
        place$coords <- cbind(place$coords, z = if (length(index)) {
            arguments$z[index]
        })
    }
    c(place, own = is.null(coords))
}

# The position, 'sample' and index of each 'cell' that is drawn.
.mappedCells <- function(place, values) {
    shown <- .usableCells(place)
    if (length(shown) == 0L) {
        .abort("No cell of 'x' has a position in the tissue; check 'coords'.")
    }
    # A sample without any value, such as another bin size, gets no panel.
    blank <- Reduce(`&`, lapply(
        if (is.list(values)) values else list(values), is.na
    ))
    valued <- tabulate(place$sample[!blank], nlevels(place$sample)) > 0L
    if (any(valued) && !all(valued)) {
        shown <- shown[valued[place$sample[shown]] %in% c(TRUE, NA)]
    }
    axes <- seq_len(ncol(place$coords))
    if (place$transposed) {
        axes[seq_len(2L)] <- 2:1
    }
    cells <- lapply(axes, function(axis) place$coords[shown, axis])
    names(cells) <- c("x", "y", "z")[seq_along(axes)]
    cells <- list2DF(.inVisiumShape(cells, colnames(place$coords)))
    cells$sample <- .usedGroups(place$sample, shown, "sample")
    cells$cell <- shown
    cells
}

# Visium's array indices step 50 um along a row and 87 between rows. Without
# 'names', the axis that reaches further has the columns.
.inVisiumShape <- function(cells, names) {
    if (.areVisiumIndices(cells$x, cells$y)) {
        named <- any(.matches(names, "row"))
        rows <- if (named || max(cells$x) >= max(cells$y)) "y" else "x"
        cells[[rows]] <- cells[[rows]] * sqrt(3)
    }
    cells
}

# No figure shows more cells than this.
.MOST_DRAWN <- 300000

# Of well over the 'most', one cell in each tile of a grid stands for the others
# there.
.visibleCells <- function(cells, most = .MOST_DRAWN) {
    if (nrow(cells) <= 1.5 * most) {
        return(cells)
    }
    some <- .fittingCells(cells$cell, most / nrow(cells))
    pitches <- vapply(split(some, cells$sample[some]), function(at) {
        if (length(at) > 1L) .cellPitch(cells$x[at], cells$y[at]) else NA_real_
    }, 1)
    side <- stats::median(pitches[cells$sample[some]], na.rm = TRUE)
    if (is.na(side)) {
        return(cells[some, ])
    }
    tile <- as.numeric(cells$sample)
    for (axis in intersect(c("x", "y", "z"), names(cells))) {
        steps <- floor((cells[[axis]] - min(cells[[axis]])) / side)
        tile <- tile * (max(steps) + 1) + steps
    }
    list2DF(lapply(cells, `[`, which(!duplicated(tile))))
}

# Points sized in the tissue's units, so that they touch at any figure size.
.cellLayer <- function(column, size) {
    geom <- ggplot2::ggproto(
        "GeomCell", ggplot2::GeomPoint,
        draw_panel = function(data, panel, coord) {
            points <- ggplot2::GeomPoint$draw_panel(data, panel, coord)
            pitch <- .cellPitch(data$x, data$y) / diff(panel$x.range)
            if (is.finite(pitch)) {
                # A disc is three quarters as wide as its symbol.
                points$size <- grid::unit(size * pitch / 0.75, "npc")
            }
            points
        }
    )
    ggplot2::layer(
        geom, "identity",
        mapping = ggplot2::aes(colour = .data[[column]]), position = "identity",
        params = list(shape = 16L, size = 3.5)
    )
}

# The side of the square that a typical cell has to itself. Counting cells in
# tiles leaves out the empty space between pieces of tissue.
.cellPitch <- function(x, y) {
    span <- max(diff(range(x)), diff(range(y)))
    if (span == 0) {
        return(NA_real_)
    }
    pitch <- span / sqrt(length(x))
    for (pass in seq_len(3L)) {
        side <- 4.5 * pitch
        column <- floor((x - min(x)) / side)
        tile <- floor((y - min(y)) / side) * (max(column) + 1) + column
        crowd <- tabulate(match(tile, tile))
        crowd <- sort(crowd[crowd > 0L])
        typical <- crowd[[which.max(cumsum(crowd) >= length(x) / 2)]]
        pitch <- side / sqrt(typical)
    }
    min(max(pitch, span / 5000), span / 20)
}
