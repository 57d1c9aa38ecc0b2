# The colours of domains, and the look that all pictures share.

# Okabe and Ito's seven colours. Each later one is the furthest, by CIEDE2000,
# from those before it, in normal vision and in the three kinds of dichromacy.
.PALETTE <- c(
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00",
    "#F0E442", "#770022", "#332288", "#005555", "#99EEAA", "#776644",
    "#AA3377", "#993300", "#DDAAAA", "#66EEFF", "#8877EE", "#AAAA66",
    "#996677", "#AA7755", "#333355", "#666688", "#774444", "#CCAACC"
)
.UNASSIGNED <- "grey85"

# ggplot2 supplies this pronoun when it evaluates aesthetics.
utils::globalVariables(".data")

# Numbered domains go by their number, so dropping one recolours no other.
.domainColours <- function(levels) {
    numbered <- all(grepl("^[1-9][0-9]{0,2}$", levels))
    index <- if (numbered) as.integer(levels) else seq_along(levels)
    stats::setNames(.palette(max(index, 0L))[index], levels)
}

.domainScale <- function(aesthetic, levels) {
    ggplot2::scale_discrete_manual(
        aesthetic,
        name = "Domain", values = .domainColours(levels),
        na.value = .UNASSIGNED,
        guide = ggplot2::guide_legend(
            ncol = ceiling(max(length(levels), 1L) / 14)
        )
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
