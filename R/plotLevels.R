#' @rdname domainLevels
#' @order 2
#' @param k `NULL` for up to five of the listed levels, or an integer vector of
#'   the numbers of domains to draw.
#' @inheritParams plotDomains
#' @export
plotLevels <- function(x, k = NULL, name = "baysc", coords = NULL,
                       sample = NULL, image = FALSE, size = 1) {
    fit <- bayscFit(x, name)
    if (is.null(k)) {
        k <- .mainLevels(fit)
    }
    k <- .checkLevels(k)
    colours <- .levelColours(fit, k)
    names(colours) <- paste0(
        .domainCount(k), ifelse(k == length(fit@sizes), " (fitted)", "")
    )
    values <- list(colour = colours)
    plot <- .tissueMap(x, name, values, coords, sample, image, size)
    plot + .mapPanels(plot$data) +
        ggplot2::scale_colour_identity(na.value = .UNASSIGNED)
}

# The fitted level, the coarsest and the finest, and then the commonest.
.mainLevels <- function(fit) {
    levels <- domainLevels(fit)
    ends <- levels$k %in% range(levels$k)
    sort(utils::head(levels$k[order(!levels$fitted, !ends, -levels$share)], 5L))
}

.checkLevels <- function(k) {
    if (!is.numeric(k) || !length(k) || anyNA(k)) {
        .abort("'k' must be NULL or numbers of domains, as in 'k = c(3, 8)'.")
    }
    sort(unique(k))
}

.domainCount <- function(k) {
    paste(k, ifelse(k == 1L, "domain", "domains"))
}

# The colour of each cell at each of the levels 'k'. The fitted domains have
# those of plotDomains(), and a colour stays with a domain's largest part.
.levelColours <- function(fit, k) {
    names <- .domainNames(fit)
    fitted <- cutDomains(fit, length(names))
    held <- unname(.fittedColours(names)[names])
    spare <- setdiff(.palette(max(k) + length(names)), held)
    colours <- held[fitted]
    shown <- vector("list", length(k))
    for (level in seq_along(k)) {
        cut <- cutDomains(fit, k[[level]])
        if (k[[level]] <= length(names)) {
            # Domains are numbered from the largest.
            largest <- tapply(as.integer(fitted), cut, min)
            shown[[level]] <- held[largest][cut]
            next
        }
        own <- colours[match(levels(cut), cut)]
        new <- duplicated(own) | is.na(own)
        own[new] <- rep_len(c(setdiff(spare, own), spare), sum(new))
        shown[[level]] <- colours <- own[cut]
    }
    shown
}
