#' The separate pieces of tissue on a slide
#'
#' Finds the pieces that gaps divide, as with several sections on one slide or
#' the cores of a tissue microarray. Give them to [baysc()] as `sample` if they
#' are different specimens.
#'
#' A piece is a connected part of the neighbour graph, so a gap must be a few
#' cells wide. Debris of under 50 cells, and under 5% of its sample, joins the
#' nearest piece. The object need not have been fitted.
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

# Pieces of one batch that each have domains of their own look like batches.
.warnOfPieces <- function(pieces, batch, domain) {
    if (max(pieces) <= nlevels(batch) || max(pieces) > 1000L) {
        return(invisible())
    }
    some <- .someCells(length(pieces), 500000L)
    pieces <- .numbered(pieces[some], max(pieces))
    held <- .crossCounts(domain[some], pieces)
    within <- .crossCounts(pieces, batch[some]) > 0L
    siblings <- rowSums(within[, colSums(within) > 1L, drop = FALSE]) > 0L
    own <- (held > 0.9 * rowSums(held)) * rep(siblings, each = nrow(held))
    mostly <- sum(own * held) > sum(held[, siblings]) / 2
    if (mostly && sum(colSums(own) > 1L) > 1L) {
        .warn(
            "The tissue lies in ", nlevels(pieces), " separate pieces, and ",
            sum(own), " of the ", nlevels(domain), " domains keep to one of ",
            "them. If the pieces are different specimens, give ",
            "sample = tissuePieces(x), so that their batch effects are removed."
        )
    }
}
