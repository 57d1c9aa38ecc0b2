# What is written on a map: scale bars, and the names of domains.

# A bar below the tissue, for the first panel or, if their 'scales' differ, for
# each. 'scaleBar' is as in plotDomains().
.scaleBars <- function(cells, scales, scaleBar, upward) {
    if (isFALSE(scaleBar)) {
        return(NULL)
    }
    if (!isTRUE(scaleBar) && !(.isNumber(scaleBar) && scaleBar > 0)) {
        .abort("'scaleBar' must be TRUE, FALSE or one length above 0.")
    }
    panels <- if (all(scales == 1)) 1L else seq_along(scales)
    span <- max(diff(range(cells$x)), diff(range(cells$y)), 1e-12)
    length <- if (isTRUE(scaleBar)) {
        .roundBelow(span / 3 / scales[panels])
    } else {
        unname(scaleBar)
    }
    gap <- span * if (length(scales) > 6L) 0.12 else 0.08
    data.frame(
        sample = .coded(panels, levels(cells$sample)), x = min(cells$x),
        xend = min(cells$x) + length * scales[panels],
        y = if (upward) min(cells$y) - gap else max(cells$y) + gap,
        label = if (rlang::is_named(scaleBar)) {
            names(scaleBar)
        } else {
            paste(prettyNum(length, big.mark = ","), "units")
        }
    )
}

# The largest of 1, 2 and 5 times a power of ten that is at most 'x'.
.roundBelow <- function(x) {
    power <- 10^floor(log10(x))
    power * c(1, 2, 5)[findInterval(x / power, c(2, 5)) + 1L]
}

.scaleBarLayers <- function(bars) {
    if (is.null(bars)) {
        return(NULL)
    }
    # Small panels have no room above the bar.
    beside <- nlevels(bars$sample) > 6L
    start <- if (beside) "xend" else "x"
    list(
        ggplot2::geom_segment(
            ggplot2::aes(xend = .data$xend, yend = .data$y), bars,
            linewidth = .textSize(bars) / 3
        ),
        ggplot2::geom_text(
            ggplot2::aes(.data[[start]], label = .data$label), bars,
            hjust = -0.1 * beside, vjust = beside - 0.6, size = .textSize(bars)
        )
    )
}

# In millimetres, smaller the more samples the 'rows' may be of.
.textSize <- function(rows) {
    max(3.2 * nlevels(rows$sample)^-0.2, 1.5)
}

# The names of the 'shown' domains among a .tissueMap()'s 'cells'.
.nameLayer <- function(cells, shown) {
    planes <- .mappedPlanes(cells, cells$domain, 1L)
    rows <- unlist(lapply(planes, .namePlaces, cells, shown))
    ggplot2::geom_label(
        ggplot2::aes(label = .data$domain), cells[rows, ],
        size = .textSize(cells), alpha = 0.8,
        label.padding = grid::unit(0.15, "lines")
    )
}

# For the largest piece of each domain in a 'plane', the row of a cell that is
# deep within it and far from the names that are placed.
.namePlaces <- function(plane, cells, shown) {
    pieces <- plane$instances
    largest <- order(-pieces$area)
    largest <- largest[!duplicated(pieces$domain[largest])]
    largest <- largest[levels(cells$domain)[pieces$domain[largest]] %in% shown]
    sides <- lapply(plane$lines[c("from", "to")], rep, plane$lines$points)
    nearest <- function(rows, x, y) {
        squares <- outer(x, cells$x[rows], "-")^2 +
            outer(y, cells$y[rows], "-")^2
        sqrt(apply(rbind(squares, Inf), 2L, min))
    }
    some <- function(rows, most) rows[.someCells(length(rows), most)]
    placed <- integer()
    # The smallest have the least choice.
    for (piece in rev(largest)) {
        rows <- some(plane$members[plane$owner == piece], 200L)
        domain <- pieces$domain[[piece]]
        rim <- some(which(sides$from == domain | sides$to == domain), 2000L)
        room <- pmin(
            nearest(rows, plane$x[rim], plane$y[rim]),
            nearest(rows, cells$x[placed], cells$y[placed]) / 5
        )
        placed <- c(placed, rows[which.max(room)])
    }
    placed
}
