# The colours of domains, and the look that all pictures share.

# Okabe and Ito's seven colours, and 20 that are spread as far from those, from
# grey and from each other as they can be, by CIEDE2000. Red-green dichromacy
# had a smaller weight in that.
.PALETTE <- c(
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00",
    "#F0E442", "#220099", "#444422", "#AA0044", "#00FFBB", "#8877FF",
    "#551144", "#888844", "#EEAA99", "#886666", "#CC00BB", "#33CCCC",
    "#FFCCFF", "#99CC66", "#444466", "#FF5566", "#CC0011", "#226600",
    "#552200", "#668888", "#005544"
)
.UNASSIGNED <- "grey85"

# ggplot2 supplies this pronoun when it evaluates aesthetics.
utils::globalVariables(".data")

# Numbered domains go by their number, so dropping or naming one recolours no
# other. The rest take the first colours that are left.
.domainColours <- function(levels) {
    numbered <- .matches(levels, "^[1-9][0-9]{0,2}$")
    index <- as.integer(replace(levels, !numbered, NA))
    free <- setdiff(seq_along(levels), index)
    index[!numbered] <- free[seq_len(sum(!numbered))]
    stats::setNames(.palette(max(index, 0L))[index], levels)
}

# A name has the colour of the first fitted domain that was given it.
.fittedColours <- function(names, colours = .palette(length(names))) {
    stats::setNames(colours[match(levels(names), names)], levels(names))
}

# The colours of these 'levels' in an object, which follow any renaming.
.coloursOf <- function(container, name, levels) {
    fits <- container$stored[.fitEntries(container$stored, name)]
    known <- if (length(fits)) {
        .fittedColours(.domainNames(fits[[1L]]))
    } else {
        container$stored[[.colourEntry(name)]]
    }
    if (all(levels %in% names(known))) known[levels] else .domainColours(levels)
}

# The 'usual' colours with the user's own, which are named or in order.
.withColours <- function(usual, colours) {
    if (is.null(colours)) {
        return(usual)
    }
    valid <- is.character(colours) && !anyNA(colours) &&
        !inherits(try(grDevices::col2rgb(colours), silent = TRUE), "try-error")
    if (!valid) {
        .abort("'colours' must be colours, as in c(tumour = \"#AA3377\").")
    }
    if (is.null(names(colours)) && length(colours) >= length(usual)) {
        return(replace(usual, TRUE, colours[seq_along(usual)]))
    }
    # One set of colours may serve several objects.
    own <- intersect(names(colours), names(usual))
    if (!length(own)) {
        .abort(
            "'colours' needs one for each domain, or their names; ",
            .choices(names(usual))
        )
    }
    replace(usual, own, colours[own])
}

# Only the 'shown' domains are in the legend, which a figure has no room for
# above 100.
.domainScale <- function(aesthetic, colours, shown = names(colours)) {
    ggplot2::scale_discrete_manual(
        aesthetic,
        name = "Domain", values = colours, breaks = shown,
        na.value = .UNASSIGNED,
        guide = if (length(shown) > 100L) "none" else ggplot2::guide_legend(
            ncol = ceiling(max(length(shown), 1L) / 14)
        )
    )
}

# For so many conditions, from the column or vector 'condition'.
.conditionScale <- function(condition, aesthetics, count) {
    ggplot2::scale_discrete_manual(
        aesthetics,
        name = c(.columnName(condition), "Condition")[[1L]],
        values = .palette(max(count, 1L))
    )
}

# The first n colours, which do not depend on n.
.palette <- function(n) {
    if (n <= length(.PALETTE)) {
        return(.PALETTE[seq_len(n)])
    }
    steps <- seq(0.05, 0.95, by = 0.1)
    pool <- c(.PALETTE, grDevices::rgb(expand.grid(steps, steps, steps)))
    lab <- t(grDevices::convertColor(
        t(grDevices::col2rgb(c(pool, .UNASSIGNED))) / 255, "sRGB", "Lab"
    ))
    distance <- function(i) colSums((lab - lab[, i])^2)[seq_along(pool)]
    gap <- distance(ncol(lab))
    chosen <- integer(min(n, length(pool) %/% 2L))
    for (i in seq_along(chosen)) {
        chosen[[i]] <- if (i <= length(.PALETTE)) i else which.max(gap)
        gap <- pmin(gap, distance(chosen[[i]]))
    }
    rep_len(pool[chosen], n)
}

.chartTheme <- function() {
    ggplot2::theme_bw() + ggplot2::theme(
        panel.grid.minor = ggplot2::element_blank(),
        strip.background = ggplot2::element_blank()
    )
}

# Axis breaks for something that is counted.
.wholeBreaks <- function(limits) {
    unique(round(pretty(limits)))
}

# Turns the 'names' along the x axis, unless they are short.
.slantedNames <- function(names, room = 3L) {
    if (any(nchar(names, "bytes") > room)) {
        ggplot2::theme(
            axis.text.x = ggplot2::element_text(angle = 45, hjust = 1)
        )
    }
}
