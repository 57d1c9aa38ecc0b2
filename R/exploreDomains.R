#' Explore and annotate the domains in a browser
#'
#' An interactive map for RStudio and R Markdown. It also saves as one file that
#' works offline, for someone who does not use R. They can name regions in it,
#' and send back a table that guides the next fit.
#'
#' @inheritParams plotDomains
#' @param k `NULL` for the levels of [domainLevels()] and one of 20 parts, or an
#'   integer vector of the numbers of domains to offer beside the fitted one.
#' @param top Integer scalar, the number of markers for each domain and
#'   modality. 0 leaves them out, which makes the page smaller.
#' @param image `TRUE` to show each sample's first image, a string to choose one
#'   by its `image_id`, or `FALSE` for none.
#' @param maxCells Integer scalar. Of more cells, the page shows about two
#'   thirds of this number, evenly spread, and says so. Only those can be
#'   marked.
#' @param width,height `NULL`, or the size as pixels or a CSS string.
#' @param known `NULL`, or marks to start from, in any form that [baysc()]
#'   takes: an earlier download, or a viewer's outlines.
#' @param title `NULL`, or a string that names the page and its download. The
#'   default is the name of the only sample, or else that of `x`.
#'
#' @section In the page:
#' Drag to move, and scroll or pinch to zoom; in a report, hold Ctrl to scroll
#' the zoom. The arrow keys, `+`, `-` and `0` work too. Point at a cell, or tap
#' it, for its values. Click a domain, in the map or the legend, to list its
#' markers and the samples that hold it; click a marker to map it. Only the
#' fitted level has an uncertainty.
#'
#' To mark cells, select a domain at any level or draw around them with the
#' lasso, type a name, and press Enter. A domain is marked in all samples. What
#' was drawn, opened or named at a finer level within it keeps its mark, unless
#' you then press *Replace them too*.
#'
#' The browser keeps the marks for the next time that it opens the same page.
#' If it cannot, the page says so, and asks before it closes. *Download marks*
#' saves a table with the columns `cell`, `sample` and `label`, whose path is a
#' `known` for [baysc()]. *Open marks* adds those of such a table.
#'
#' @details
#' It needs the packages htmlwidgets and jsonlite, and a browser from 2023 or
#' later. `htmlwidgets::saveWidget(map, "map.html")` writes the single file; it
#' needs pandoc, which RStudio includes. The file holds the image and each
#' cell's name, position and markers, so share it as you would the data.
#'
#' Markers are those of [domainMarkers()]. Beside each is its mean normalised
#' count in the domain over that in the other cells, or the difference if the
#' data came as logs. In large data only the best have a map: 30 million values
#' in all. Images keep their colours, and up to 2,000 pixels a side.
#'
#' @return An htmlwidget.
#'
#' @seealso `vignette("sharing", "BaySC")`, and [writeDomains()] for other
#'   viewers.
#'
#' @examplesIf requireNamespace("htmlwidgets", quietly = TRUE)
#' spe <- baysc(simulateTissue(cells = 600, domains = 4, features = 60))
#' map <- exploreDomains(spe)
#' if (interactive()) map
#' @export
exploreDomains <- function(x, labels = NULL, name = "baysc", k = NULL, top = 5L,
                           coords = NULL, sample = NULL, image = TRUE,
                           maxCells = 1500000L, width = NULL, height = NULL,
                           known = NULL, title = NULL) {
    .requirePackages(c("htmlwidgets", "jsonlite"), "exploreDomains()")
    top <- .checkCount(top, "top", least = 0L, most = 100L)
    maxCells <- .checkCount(maxCells, "maxCells", least = 100L, most = 1e7)
    container <- .container(x)
    levels <- .pageLevels(container, labels, name, k)
    place <- .mappedPlaces(container, name, coords, sample)
    all <- .mappedCells(place, levels[[1L]]$domain)
    cells <- .pageCells(all, maxCells)
    title <- .pageTitle(title, place$sample, substitute(x))
    target <- .markTarget(container, place$sample, function() place)
    names <- .lastingNames(target)
    markers <- .pageMarkers(container, name, levels, place$sample, cells, top)
    notes <- c(
        if (nrow(cells) < nrow(all)) {
            paste0(
                "Showing ", .count(nrow(cells)), " of ", .count(nrow(all)),
                " cells, evenly spread."
            )
        },
        markers$note
    )
    .inform(length(notes) > 0L, paste(notes, collapse = " "))
    samples <- .pageSamples(container, place, cells, image)
    page <- list(
        title = title, samples = samples$table, x = samples$x, y = samples$y,
        names = .packText(I(names[cells$cell])),
        known = .pageMarks(known, target, names),
        levels = Map(.packLevel, levels, markers$lists, list(cells$cell)),
        uncertainty = if (is.null(labels)) {
            .packUncertainty(.readResult(container, name), cells$cell)
        },
        features = markers$features, notes = I(as.character(notes)),
        ramp = .uncertaintyRamp(.SHADES + 1L), palette = .PALETTE,
        blank = .hex(.UNASSIGNED)
    )
    page <- .packText(page)
    htmlwidgets::createWidget(
        "exploreDomains", list(page = page, key = rlang::hash(page)), width,
        height,
        htmlwidgets::sizingPolicy(
            "100%", 620L,
            padding = 0L, browser.fill = TRUE, knitr.figure = FALSE
        ),
        package = "BaySC"
    )
}
