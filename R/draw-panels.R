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

# Each of the samples' 'conditions' starts a new row.
.samplePanels <- function(cells, rescaled, conditions = NULL) {
    samples <- levels(cells$sample)
    tall <- diff(range(cells$y)) / diff(range(cells$x))
    # The panels fill a figure that is a little wider than tall.
    across <- if (length(samples) > 6L && is.finite(tall)) {
        min(max(round(sqrt(1.4 * length(samples) * tall)), 1L), length(samples))
    }
    if (!is.null(conditions)) {
        most <- max(tabulate(conditions))
        across <- ceiling(most / max(round(most / c(across, 6L)[[1L]]), 1L))
    }
    size <- min(9, max(4, 54 / max(across, 1L)))
    room <- if (is.null(across)) Inf else 560 %/% (size * across)
    shorten <- function(names) lapply(names, .shortened, samples, room)
    list(
        if (is.null(conditions)) {
            ggplot2::facet_wrap("sample", ncol = across, labeller = shorten)
        } else {
            names <- .shortened(samples, samples, room)
            .groupedPanels(conditions, names, across, room)
        },
        ggplot2::labs(caption = if (rescaled) "Samples are not to scale."),
        ggplot2::theme(
            panel.spacing = grid::unit(size / 2, "pt"),
            strip.text = ggplot2::element_text(
                size = size, margin = ggplot2::margin(b = size / 3)
            )
        )
    )
}

# Empty panels fill up the last row of each condition.
.groupedPanels <- function(conditions, names, across, room) {
    slots <- lapply(split(seq_along(names), conditions), function(samples) {
        samples[seq_len(across * ceiling(length(samples) / across))]
    })
    slots <- unlist(slots, use.names = FALSE)
    slots <- slots[seq_len(max(which(!is.na(slots))))]
    titles <- paste0(conditions, ": ", names)
    if (any(nchar(titles, "bytes") > room)) {
        titles <- paste0(conditions, "\n", names)
    }
    titles <- ifelse(is.na(slots), "", titles[slots])
    ggplot2::facet_wrap(
        ggplot2::vars(slot = .numbered(
            match(as.integer(.data$sample), !!slots), !!length(slots)
        )),
        ncol = across, drop = FALSE,
        labeller = function(panels) list(titles[as.integer(panels$slot)])
    )
}

# A panel for each 'map' of the 'cells', or a row if they are of several
# samples.
.mapPanels <- function(cells, labeller = "label_value") {
    if (nlevels(cells$sample) == 1L) {
        return(ggplot2::facet_wrap("map", labeller = labeller))
    }
    ggplot2::facet_grid(map ~ sample, switch = "y", labeller = labeller)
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
