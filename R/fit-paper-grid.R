# The values of lambda and radius that the paper's model tries, and its choice.

# couplings:    lambda, in units of n / c. A cell has n similarities, so a field
#               on c neighbours orders the labels, and then merges the domains,
#               near 1. Single cells are noisier, and merge sooner.
# rings:        radii, in distances to the nearest cell.
# observations: what the similarities of one cell count as in the criterion.
.paperSearch <- function(graph) {
    if (.isLattice(graph)) {
        list(
            couplings = c(0, 1.1, 1.3, 1.6, 2), rings = c(1.5, 2.3),
            observations = 1.5
        )
    } else {
        list(
            couplings = c(0, 0.6, 0.7, 0.85, 1), rings = c(3.2, 4.5),
            observations = 7
        )
    }
}

# Shares of the paper's bound k / c.
.PUBLISHED_COUPLINGS <- c(0, 0.25, 0.5, 0.75)

.paperEvidence <- function(data) {
    nrow(data$scores[[1L]]) * sum(data$weights)
}

.paperLambdas <- function(data, graph, settings) {
    lambda <- if (settings$sampler == "published") {
        .PUBLISHED_COUPLINGS * c(settings$count, settings$initialK)[[1L]]
    } else {
        .paperSearch(graph)$couplings * .paperEvidence(data)
    }
    unique(signif(lambda / max(graph$degree, 1), 2L))
}

# A graph for each radius. By default, those of about one and two rings of
# neighbours, or the automatic graph where the tissue suits neither.
.paperGraphs <- function(input, radius, threads) {
    if (!is.null(radius)) {
        return(lapply(radius, .spatialGraph, input = input, threads))
    }
    automatic <- input$graph
    rings <- .paperSearch(automatic)$rings
    graphs <- lapply(signif(rings * automatic$spacing, 3L), function(radius) {
        tryCatch(
            .spatialGraph(input, radius, threads),
            bayscError = function(error) NULL
        )
    })
    graphs <- Filter(Negate(is.null), graphs)
    if (length(graphs)) graphs else list(automatic)
}

# mDIC alone always prefers less smoothing, as it leaves out the field. The
# published sampler keeps to it all the same.
.paperCriterion <- function(task, run) {
    mDIC <- run$criterion[["mDIC"]]
    if (task$settings$sampler == "published") {
        return(mDIC)
    }
    if (.isCollapsed(task, run$domain)) {
        return(Inf)
    }
    mDIC * .paperSearch(task$graph)$observations / .paperEvidence(task$data) +
        .native(rust_pseudo_deviance(run$domain, task$graph))
}
