#' @rdname domainLevels
#' @order 2
#' @param k `NULL` for the listed levels, or an integer vector of the numbers of
#'   domains to draw.
#' @inheritParams plotDomains
#' @export
plotLevels <- function(x, k = NULL, name = "baysc", coords = NULL,
                       sample = NULL, image = FALSE, size = 1) {
    fit <- bayscFit(x, name)
    if (is.null(k)) {
        k <- domainLevels(fit)$k
    }
    if (!is.numeric(k) || !length(k) || anyNA(k)) {
        .abort("'k' must be NULL or numbers of domains, as in 'k = c(3, 8)'.")
    }
    k <- sort(unique(k))
    colours <- .inheritColours(lapply(k, cutDomains, x = fit))
    names(colours) <- paste0(
        k, ifelse(k == 1L, " domain", " domains"),
        ifelse(k == length(fit@sizes), " (fitted)", "")
    )
    values <- list(colour = colours)
    plot <- .tissueMap(x, name, values, coords, sample, image, size)
    panels <- if (nlevels(plot$data$sample) > 1L) {
        ggplot2::facet_grid(map ~ sample, switch = "y")
    } else {
        ggplot2::facet_wrap("map")
    }
    plot + panels + ggplot2::scale_colour_identity(na.value = .UNASSIGNED)
}

# The colour of each cell in each of the nested 'cuts', from the coarsest.
.inheritColours <- function(cuts) {
    palette <- .palette(nlevels(cuts[[length(cuts)]]))
    index <- rep(1L, length(cuts[[1L]]))
    for (level in seq_along(cuts)) {
        cut <- cuts[[level]]
        # Parts are numbered from the largest, so that one comes first.
        own <- index[match(levels(cut), cut)]
        new <- duplicated(own) | is.na(own)
        own[new] <- setdiff(seq_along(palette), own)[seq_len(sum(new))]
        index <- own[cut]
        cuts[[level]] <- palette[index]
    }
    cuts
}
