#' The separate pieces of tissue on a slide
#'
#' Finds the pieces that gaps divide, as with several sections on one slide or
#' the cores of a tissue microarray. [baysc()] corrects them as batches where
#' like tissue shows a shift. Give them as `sample` if they are different
#' specimens, to compare them or draw them apart.
#'
#' A piece is a connected part of the neighbour graph, so a gap must be a few
#' cells wide. Debris of under 50 cells, and under a tenth of the largest piece,
#' joins the nearest piece. The object need not have been fitted.
#'
#' @inheritParams baysc
#' @param name String naming a fit in `x`, whose `coords` and `sample` are the
#'   defaults.
#'
#' @return A factor with a value for each cell, NA for one without a position or
#'   outside the tissue. Pieces are numbered from the largest, and never span
#'   samples, unless those are fields of view that adjoin.
#'
#' @examples
#' spe <- simulateTissue(cells = 600, domains = 3, pattern = "layers")
#' spe <- spe[, spe$domain != 2]
#' table(tissuePieces(spe), spe$domain)
#' @export
tissuePieces <- function(x, coords = NULL, sample = NULL, name = "baysc") {
    container <- .container(x)
    arguments <- .fittedArguments(container, .checkString(name, "name"))
    place <- .readCoordinates(
        container, .fittedArgument(container, arguments, "coords", coords),
        .fittedArgument(container, arguments, "sample", sample)
    )
    used <- .usableCells(place)
    if (length(used) < .FEWEST) {
        .abort(
            "'x' has under ", .FEWEST, " cells with a position in the tissue."
        )
    }
    input <- list(
        used = used, coords = place$coords[used, , drop = FALSE],
        sample = .usedGroups(place$sample, used, "sample")
    )
    threads <- .checkThreads(NULL)
    pieces <- .piecesOf(.linkCells(input, threads, FALSE), threads)
    .numbered(pieces)[.positionsAmong(used, container$n)]
}

# The piece of each cell of a linked 'input', numbered from the largest.
.piecesOf <- function(input, threads) {
    roots <- .native(
        rust_pieces(input$coords, input$sample, input$graph, threads)
    )
    sizes <- tabulate(roots)
    held <- which(sizes > 0L)
    replace(sizes, held[order(-sizes[held])], seq_along(held))[roots]
}
