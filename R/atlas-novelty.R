# How unlike every fitted domain the tissue around each new cell is. The method
# is in src/rust/core/src/atlas/novelty.rs.

# Cells that describe a domain, each with one of its neighbours.
.REFERENCE_CELLS <- 150L

# Tissue is unlike a domain beyond this many times the variance of the regions
# within domains, and beyond this share of the usual squared distance from a
# domain to the nearest other.
.NOVEL_WITHIN <- 4
.NOVEL_BETWEEN <- 0.25

# What a fit keeps: the domains' 'means', and the squared distance 'limit'.
#
# Unseen tissue differs in features that the fitted axes ignore. So RNA and
# protein keep the means of all features, and the 'settings' of their embedding.
.noveltyReference <- function(origin, input, domain, threads) {
    cells <- .spreadCells(which(origin$size > 0), domain, .REFERENCE_CELLS)
    at <- c(cells, .native(rust_partners(input$graph, cells)))
    byFeature <- origin$projection$kind %in% c("rna", "adt")
    scores <- .rescore(origin, input, at, threads)
    if (origin$projection$standardize && !byFeature) {
        scores <- .standardizeScores(scores, origin$modality$source)
    }
    filled <- origin$size[at] > 0
    members <- outer(seq_len(max(domain)), domain[at] * filled, "==")
    means <- members %*% scores / pmax(rowSums(members), 1)

    own <- seq_along(cells)
    residuals <- scores - means[domain[at], , drop = FALSE]
    paired <- filled[-own] & at[-own] != cells &
        domain[at[-own]] == domain[cells]
    within <- sum((residuals[own, ] * residuals[-own, ]) * paired) /
        max(sum(paired), 1)
    apart <- as.matrix(stats::dist(means))^2
    diag(apart) <- Inf
    between <- if (nrow(means) > 1L) stats::median(apply(apart, 1L, min)) else 0
    reference <- list(
        means = means,
        limit = max(.NOVEL_WITHIN * within, .NOVEL_BETWEEN * between, 0)
    )
    if (byFeature) {
        at <- sort(unique(at[filled]))
        reference$settings <- origin$settings
        reference$calibration <- .calibration()
        reference$featureMeans <- .native(rust_group_means(
            .describeCells(origin, at), domain[at], max(domain), threads
        ))$means
    }
    reference
}

# At most 'most' of the 'cells' of each group, evenly spread, in their order.
.spreadCells <- function(cells, groups, most) {
    groups <- as.integer(groups)[cells]
    size <- tabulate(groups)
    taken <- pmin(size, most)
    rank <- (sequence(taken) - 0.5) * rep(size / taken, taken)
    starts <- rep(cumsum(size) - size, taken)
    sort(cells[order(groups, method = "radix")[starts + ceiling(rank)]])
}

# From 0 to 1 for each cell; NA if the fit kept no reference.
.novelty <- function(modality, fitted, scores, input, domain, threads) {
    reference <- fitted$reference
    if (is.null(reference)) {
        return(rep(NA_real_, length(domain)))
    }
    view <- list(scores = scores, means = reference$means)
    if (!is.null(reference$featureMeans)) {
        # Cells that do not vary have no axes of their own.
        view <- tryCatch(
            .withCalibration(
                reference$calibration,
                .ownView(modality, fitted, input, threads)
            ),
            bayscError = function(error) view
        )
    }
    found <- .native(rust_strangeness(
        view$scores, view$means, domain, input$graph, as.integer(input$batch),
        threads
    ))
    limit <- max(reference$limit + found$chance, .Machine$double.xmin)
    distance <- found$distances
    if (!is.null(view$embedded)) {
        known <- which(distance <= limit & view$embedded$size > 0)
        whole <- .batchDistances(view, known, input$batch, domain, threads)
        distance <- distance + whole[input$batch]
    }
    unknown <- modality$unknown[input$used] %in% TRUE
    replace(distance / (distance + limit), unknown, 1)
}

# The new cells and the domains' means, on the new cells' own principal axes.
.ownView <- function(modality, fitted, input, threads) {
    projection <- fitted$projection
    found <- .matchFeatures(projection, modality)
    shared <- which(!is.na(found))
    settings <- fitted$reference$settings
    settings$target <- .sharedTarget(projection, shared)
    counts <- .openCounts(.keepFeatures(modality, found[shared]), input$used)
    counts <- .scanCounts(counts, input$batch, threads)
    counts$graph <- input$graph
    embedded <- .embedCounts(counts, settings, threads)
    axes <- embedded$projection
    means <- fitted$reference$featureMeans[, shared, drop = FALSE]
    centred <- sweep(means[, axes$selected, drop = FALSE], 2L, axes$means)
    list(
        scores = embedded$scores, means = centred %*% axes$loadings,
        embedded = embedded, featureMeans = means
    )
}

# A batch of nothing but unseen tissue shows no contrast within itself. It gets
# the squared distance of the features in which its 'known' cells stand out.
.batchDistances <- function(view, known, batch, domain, threads) {
    count <- nlevels(batch)
    at <- .spreadCells(known, batch, 2000L)
    if (!length(at)) {
        return(numeric(count))
    }
    seen <- .native(rust_group_means(
        .describeCells(view$embedded, at), as.integer(batch[at]), count, threads
    ))
    held <- table(batch[at], factor(domain[at], seq_len(nrow(view$means))))
    gaps <- seen$means - (held / pmax(rowSums(held), 1)) %*% view$featureMeans
    axes <- view$embedded$projection
    weighted <- function(values) {
        sweep(values[, axes$selected, drop = FALSE], 2L, axes$weights, "*")
    }
    .native(rust_outlying_distances(
        weighted(gaps), weighted(view$featureMeans),
        pmax(seen$slopes[axes$selected], 0) * axes$weights
    )) * (rowSums(held) > 0)
}
