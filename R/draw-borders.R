# The borders between domains, as lines.

# Lines whose type is their kind. 'cells' are a .tissueMap()'s data, and
# 'borders' those of domainBorders().
.borderLayers <- function(cells, borders) {
    if (!all(levels(cells$domain) %in% levels(borders$from))) {
        .abort(
            "The domains were changed by hand, so the fit does not know their ",
            "borders; use renameDomains(), or 'borders = FALSE'."
        )
    }
    domain <- match(levels(cells$domain), levels(borders$from))[cells$domain]
    lines <- .borderLines(cells, domain, 1L)
    pair <- function(from, to) paste(pmin(from, to), pmax(from, to))
    lines$kind <- borders$kind[match(
        pair(lines$from, lines$to),
        pair(as.integer(borders$from), as.integer(borders$to))
    )]
    # Domains that face each other without being neighbours have no border.
    lines <- lines[!is.na(lines$kind), ]
    if (nrow(lines)) {
        c(
            .lineLayers(lines, linetype = .data$kind),
            ggplot2::scale_linetype_manual(
                "border",
                values = c(sharp = "solid", gradual = "32", unclear = "13")
            )
        )
    }
}

# Black on white shows on every colour. '...' are aesthetics.
.lineLayers <- function(lines, ..., width = 0.5) {
    list(
        ggplot2::geom_path(
            ggplot2::aes(group = .data$line), lines,
            colour = "white", linewidth = 1.8 * width
        ),
        ggplot2::geom_path(
            ggplot2::aes(group = .data$line, ...), lines,
            colour = "black", linewidth = width
        )
    )
}

# The points of each 'line' between the domains 'from' and 'to' among the mapped
# 'cells'. Pieces of under the 'fewest' cells have none.
.borderLines <- function(cells, domain, fewest) {
    planes <- .mappedPlanes(cells, domain, fewest)
    lines <- Map(function(plane, index) {
        lines <- plane$lines
        line <- rep(seq_along(lines$points), lines$points)
        points <- data.frame(
            plane[c("x", "y")], from = lines$from[line], to = lines$to[line],
            line = sprintf("%d.%d", index, line)
        )
        points <- points[.areContacts(lines)[line], ]
        cbind(points, plane$panel[rep(1L, nrow(points)), , drop = FALSE])
    }, planes, seq_along(planes))
    do.call(rbind, lines)
}

# The .tracePlanes() of the mapped 'cells', each with the rows of its 'members'
# and the columns that place it in a 'panel'.
.mappedPlanes <- function(cells, domain, fewest) {
    # Heights that seldom repeat are those of cells, and not of sections.
    sectioned <- isTRUE(mean(duplicated(cells[["z"]])) > 0.9)
    panels <- cells[c("sample", if (sectioned) "z")]
    members <- unname(split(seq_len(nrow(cells)), .rowCodes(panels)))
    Map(function(plane, at) {
        c(plane, list(members = at, panel = panels[at[[1L]], , drop = FALSE]))
    }, .tracePlanes(cells$x, cells$y, domain, members, fewest), members)
}
