#' Score domains against a reference
#'
#' Measures how well two labellings of the same cells agree, whatever the
#' labels are called.
#'
#' @param truth Vector or factor, each cell's reference label.
#' @param domain Vector or factor, each cell's domain.
#' @param coords Numeric matrix or data frame with one row for each cell of one
#'   section, and two or three columns. Without it, the two spatial scores are
#'   `NA`.
#'
#' @details
#' A cell is left out of every score when either label is `NA` or `""`, or a
#' coordinate is missing. Time and memory grow linearly with the number of
#' cells.
#'
#' spARI gives partial credit to a pair of cells on which the labellings
#' disagree: more when nearby cells are wrongly joined, or distant cells wrongly
#' split. It uses the first two coordinates, each scaled to the unit interval.
#' Its distance kernel is summed through a series that is accurate to `1e-14`
#' for every pair.
#'
#' @return A named numeric vector. All but `moran` are 1 for a perfect match.
#'   * `ari`: the adjusted Rand index.
#'   * `ami`, `nmi`: adjusted and normalised mutual information, over the
#'     arithmetic mean of the two entropies.
#'   * `homogeneity`: the share of the entropy of `truth` that `domain`
#'     explains.
#'   * `spari`: the spatially aware adjusted Rand index of Yan et al. (2025).
#'   * `moran`: Moran's I of each domain's indicator on the package's default
#'     neighbour graph, averaged over the domains; `NA` for a single domain.
#'
#' @examples
#' spe <- simulateTissue(cells = 500)
#' merged <- pmin(as.integer(spe$domain), 4)
#' compareDomains(spe$domain, merged, SpatialExperiment::spatialCoords(spe))
#' @export
compareDomains <- function(truth, domain, coords = NULL) {
    known <- .isLabelled(truth, "truth", length(truth)) &
        .isLabelled(domain, "domain", length(truth))
    if (!is.null(coords)) {
        coords <- .scoredCoordinates(coords, length(truth))
        known <- known & is.finite(rowSums(coords))
    }
    if (sum(known) < 2L) {
        .abort(
            "'truth' and 'domain' must both label at least two cells",
            if (!is.null(coords)) " that have 'coords'", "."
        )
    }
    codes <- function(labels) match(labels, unique(labels)) - 1L
    truth <- codes(truth[known])
    domain <- codes(domain[known])
    spatial <- if (is.null(coords)) {
        c(NA, NA)
    } else {
        .spatialScores(truth, domain, coords[known, ])
    }
    stats::setNames(
        c(.native(rust_agreement(truth, domain)), spatial),
        c("ari", "ami", "nmi", "homogeneity", "spari", "moran")
    )
}

.isLabelled <- function(labels, name, n) {
    if (is.null(labels) || !is.atomic(labels)) {
        .abort("'", name, "' must be a vector with one label for each cell.")
    }
    if (length(labels) != n) {
        .abort(
            "'", name, "' has ", .count(length(labels)), " labels but 'truth' ",
            "has ", .count(n), "; give one label for each cell."
        )
    }
    as.vector(!is.na(labels) & (is.numeric(labels) | !labels %in% ""))
}

.scoredCoordinates <- function(coords, n) {
    if (length(dim(coords)) == 2L) {
        coords <- as.matrix(coords)
    }
    if (!is.numeric(coords) || NROW(coords) != n || !NCOL(coords) %in% 2:3) {
        .abort(
            "'coords' must be a numeric matrix with one row for each of the ",
            .count(n), " cells, and two or three columns."
        )
    }
    storage.mode(coords) <- "double"
    unname(coords)
}

.spatialScores <- function(truth, domain, coords) {
    if (all(t(coords) == coords[1L, ])) {
        .abort("'coords' puts every cell at one position; check or omit it.")
    }
    section <- list(coords = coords, sample = factor(integer(nrow(coords))))
    c(
        .native(rust_spari(truth, domain, coords[, 1L], coords[, 2L])),
        .native(rust_moran(domain, .spatialGraph(section)))
    )
}
