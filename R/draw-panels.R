# One panel for each sample, for two samples or two hundred.

# The centre 'x' and 'y' of each sample, and a 'scale'. Samples share one scale
# unless most would then be too small to read.
.panelFrames <- function(cells) {
    ranges <- lapply(cells[c("x", "y")], function(position) {
        vapply(split(position, cells$sample), range, numeric(2L))
    })
    span <- do.call(
        pmax, lapply(ranges, function(ends) ends[2L, ] - ends[1L, ])
    )
    rescaled <- length(span) > 6L && stats::median(span) < max(span) / 2
    data.frame(
        lapply(ranges, colMeans),
        scale = if (rescaled) ifelse(span > 0, max(span) / span, 1) else 1,
        row.names = NULL
    )
}

# Moves the 'columns' of 'table', each named by its axis, into those frames.
.reframe <- function(table, columns, frames) {
    sample <- as.integer(table$sample)
    table[columns] <- Map(function(position, axis) {
        (position - frames[[axis]][sample]) * frames$scale[sample]
    }, table[columns], names(columns))
    table
}

.samplePanels <- function(cells, rescaled) {
    count <- nlevels(cells$sample)
    tall <- diff(range(cells$y)) / diff(range(cells$x))
    # The panels fill a figure that is a little wider than tall.
    across <- if (count > 6L && is.finite(tall)) {
        min(max(round(sqrt(1.4 * count * tall)), 1L), count)
    }
    size <- min(9, max(4, 54 / max(across, 1L)))
    room <- if (is.null(across)) Inf else 560 %/% (size * across)
    shorten <- function(names) {
        lapply(names, .shortened, levels(cells$sample), room)
    }
    list(
        ggplot2::facet_wrap("sample", ncol = across, labeller = shorten),
        ggplot2::labs(caption = if (rescaled) "Samples are not to scale."),
        ggplot2::theme(
            panel.spacing = grid::unit(size / 2, "pt"),
            strip.text = ggplot2::element_text(
                size = size, margin = ggplot2::margin(b = size / 3)
            )
        )
    )
}

# Long names lose their end or their start, if they then stay distinct.
.shortened <- function(names, all, room) {
    length <- nchar(all, allowNA = TRUE)
    long <- which(length > room)
    if (!length(long)) {
        return(as.character(names))
    }
    ends <- list(
        paste0(substr(all[long], 1L, room - 2L), ".."),
        paste0("..", substring(all[long], length[long] - room + 3L))
    )
    short <- Find(Negate(anyDuplicated), ends)
    (if (length(short)) replace(all, long, short) else all)[match(names, all)]
}
