# The borders between domains, as lines whose type is their kind.

# 'cells' are a .tissueMap()'s data, and 'borders' those of domainBorders().
.borderLayers <- function(cells, borders) {
    if (!all(levels(cells$domain) %in% levels(borders$from))) {
        .abort(
            "The domains were changed by hand, so the fit does not know their ",
            "borders; use renameDomains(), or 'borders = FALSE'."
        )
    }
    cells <- cells[!is.na(cells$domain), ]
    planes <- cells[intersect(c("sample", "z"), names(cells))]
    planes <- split(cells, planes, drop = TRUE)
    lines <- Map(.borderLines, planes, seq_along(planes), list(borders))
    lines <- do.call(rbind, unname(lines))
    if (!NROW(lines)) {
        return(NULL)
    }
    list(
        ggplot2::geom_path(
            ggplot2::aes(group = .data$line), lines,
            colour = "white", linewidth = 0.9
        ),
        ggplot2::geom_path(
            ggplot2::aes(group = .data$line, linetype = .data$kind), lines,
            colour = "black", linewidth = 0.5
        ),
        ggplot2::scale_linetype_manual(
            "border",
            values = c(sharp = "solid", gradual = "32", unclear = "13")
        )
    )
}

# The points of the lines among the 'cells' of the plane with this 'index'.
.borderLines <- function(cells, index, borders) {
    domain <- match(levels(cells$domain), levels(borders$from))[cells$domain]
    found <- .native(rust_border_lines(
        as.numeric(cells$x), as.numeric(cells$y), domain
    ))
    row <- match(
        paste(found$from, found$to),
        paste(as.integer(borders$from), as.integer(borders$to))
    )
    # Domains that face each other without being neighbours have no border.
    line <- rep(seq_along(row), found$points)
    drawn <- !is.na(row[line])
    lines <- data.frame(
        x = found$x[drawn], y = found$y[drawn],
        kind = borders$kind[row[line[drawn]]],
        line = sprintf("%d.%d", index, line[drawn])
    )
    for (column in intersect(c("sample", "z"), names(cells))) {
        lines[[column]] <- rep(cells[[column]][1L], nrow(lines))
    }
    lines
}
