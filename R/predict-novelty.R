# How unlike every fitted domain the tissue around each new cell is. The method
# is in src/rust/core/src/novelty/.

# Cells that describe one of the finest parts of a domain.
.REFERENCE_CELLS <- 250L

# A whole batch is unlike the fit beyond this many times the variance of the
# parts within domains, and beyond this share of the usual squared distance from
# a domain to the nearest other.
.NOVEL_WITHIN <- 4
.NOVEL_BETWEEN <- 0.25

# What a fit keeps of the parts that are its 'leaves': their 'means', 'sizes'
# and domains ('homes'), and a factor of 'tolerance' on the distance from them.
#
# Unseen tissue differs in features that the fitted axes ignore. So RNA and
# protein keep the means of all features, the 'settings' of their embedding, and
# the squared distance 'limit' for a whole batch.
.noveltyReference <- function(origin, input, domain, leaves, threads) {
    filled <- .someCells(length(origin$size), 2L * .MANY_CELLS)
    filled <- filled[origin$size[filled] > 0]
    at <- .spreadCells(filled, leaves, .REFERENCE_CELLS)
    held <- sort(unique(leaves[at]))
    part <- match(leaves[at], held)
    reference <- list(
        homes = domain[at][match(seq_along(held), part)],
        sizes = tabulate(leaves[filled])[held], tolerance = 1
    )
    axes <- origin$projection
    if (!axes$kind %in% c("rna", "adt")) {
        scores <- .rescore(origin, input, at, threads)
        return(
            c(reference, list(means = rowsum(scores, part) / tabulate(part)))
        )
    }
    reference$featureMeans <- .native(rust_group_means(
        .describeCells(origin, at), part, length(held), threads
    ))$means
    reference$means <- .onAxes(reference$featureMeans, axes)
    c(reference, list(
        limit = .batchLimit(reference), settings = origin$settings
    ))
}

.onAxes <- function(features, axes) {
    centred <- sweep(features[, axes$selected, drop = FALSE], 2L, axes$means)
    centred %*% axes$loadings
}

# From a row of 'values' for each part to one for each domain that has any.
.byHome <- function(values, reference) {
    sizes <- as.vector(rowsum(reference$sizes, reference$homes))
    rowsum(values * reference$sizes, reference$homes) / sizes
}

.batchLimit <- function(reference) {
    means <- .byHome(reference$means, reference)
    own <- means[as.character(reference$homes), , drop = FALSE]
    within <- stats::weighted.mean(
        rowSums((reference$means - own)^2), reference$sizes
    )
    apart <- as.matrix(stats::dist(means))^2
    diag(apart) <- Inf
    between <- if (nrow(means) > 1L) stats::median(apply(apart, 1L, min)) else 0
    max(.NOVEL_WITHIN * within, .NOVEL_BETWEEN * between)
}

# From 0 to 1 for each of the 'placed' cells; NA if the fit kept no reference.
.novelty <- function(placed, fitted, input, domain, threads) {
    modality <- placed$modality
    reference <- fitted$reference
    if (is.null(reference)) {
        return(rep(NA_real_, length(domain)))
    }
    compared <- list(scores = placed$scores, means = reference$means)
    if (!is.null(reference$featureMeans)) {
        # Cells that do not vary have no axes of their own.
        compared <- tryCatch(
            .onOwnAxes(modality, fitted, input, threads),
            bayscError = function(error) compared
        )
    }
    calibration <- .calibration()
    calibration$novel_limit <- calibration$novel_limit * reference$tolerance
    novelty <- .native(rust_novelty(
        c(compared, list(homes = reference$homes, calibration = calibration)),
        domain, input$graph, as.integer(input$batch), threads
    ))
    if (!is.null(compared$embedded)) {
        known <- which(novelty <= 0.5 & compared$embedded$size > 0)
        whole <- .batchDistances(compared, known, input$batch, domain, threads)
        whole <- whole / (whole + max(reference$limit, .Machine$double.xmin))
        novelty <- pmax(novelty, whole[input$batch])
    }
    replace(novelty, modality$unknown[input$used] %in% TRUE, 1)
}

# The new cells and the parts' means, on the new cells' own principal axes.
.onOwnAxes <- function(modality, fitted, input, threads) {
    shared <- modality$shared
    settings <- fitted$reference$settings
    settings$target <- .sharedTarget(fitted$projection, shared)
    counts <- .openCounts(modality, input$used)
    counts <- .scanCounts(counts, input$batch, threads)
    counts$graph <- input$graph
    embedded <- .embedCounts(counts, settings, threads)
    means <- .asMeasured(fitted, shared, embedded, threads)
    list(
        scores = embedded$scores, means = .onAxes(means, embedded$projection),
        embedded = embedded, featureMeans = .byHome(means, fitted$reference)
    )
}

# The parts' means as they would be on the 'shared' features alone, and at the
# depth of the 'embedded' cells. Both change what the normalisation gives.
.asMeasured <- function(fitted, shared, embedded, threads) {
    means <- fitted$reference$featureMeans
    if (fitted$projection$transform != "library") {
        return(means[, shared, drop = FALSE])
    }
    levels <- expm1(pmax(means, 0))
    usual <- colMeans(levels) + .Machine$double.eps
    rates <- sweep(levels, 2L, fitted$projection$profile / usual, "*")
    sizes <- rowSums(rates[, shared, drop = FALSE]) + .Machine$double.eps
    onPanel <- sizes / (rowSums(rates) + .Machine$double.eps)
    levels <- levels[, shared, drop = FALSE]
    means <- means[, shared, drop = FALSE] - log1p(levels) +
        log1p(levels / pmax(onPanel / mean(onPanel), 0.1))
    axes <- embedded$projection
    if (is.null(axes$shares)) {
        return(means)
    }
    # The cells have had the bias of their mean composition taken out.
    bias <- .native(rust_bias_at(
        rbind(axes$shares, rates[, shared, drop = FALSE] / sizes),
        stats::median(embedded$size[embedded$size > 0]), axes$target, threads
    ))
    means + sweep(bias[-1L, , drop = FALSE], 2L, bias[1L, ])
}

# A batch of nothing but unseen tissue shows no contrast within itself. It gets
# the squared distance of the features in which its 'known' cells stand out.
.batchDistances <- function(compared, known, batch, domain, threads) {
    count <- nlevels(batch)
    at <- .spreadCells(known, batch, 2000L)
    if (!length(at)) {
        return(numeric(count))
    }
    seen <- .native(rust_group_means(
        .describeCells(compared$embedded, at), as.integer(batch[at]), count,
        threads
    ))
    means <- compared$featureMeans
    held <- table(batch[at], factor(domain[at], rownames(means)))
    gaps <- seen$means - (held / pmax(rowSums(held), 1)) %*% means
    axes <- compared$embedded$projection
    weighted <- function(values) {
        sweep(values[, axes$selected, drop = FALSE], 2L, axes$weights, "*")
    }
    .native(rust_outlying_distances(
        weighted(gaps), weighted(compared$featureMeans),
        pmax(seen$slopes[axes$selected], 0) * axes$weights
    )) * (rowSums(held) > 0)
}
