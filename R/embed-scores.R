# From a modality to the scores of its cells.

# Returns 'scores' (used cells x dims; 0 for an empty cell), each cell's 'size'
# (0 only if it is empty), a 'projection' for predictions, and any 'counts' with
# their 'settings' and 'scheme'.
#
# 'counts' are those of .scanCounts(), and '...' changes the .preprocessing().
.embed <- function(modality, used, model = c("adaptive", "paper"),
                   dims = NULL, threads, ..., counts = NULL, factors = NULL,
                   graph = NULL) {
    model <- .checkChoice(model, "model", c("adaptive", "paper"))
    if (modality$kind != "embedding") {
        settings <- .preprocessing(model, modality$kind, dims = dims, ...)
        if (is.null(counts)) {
            one <- gl(1L, length(used))
            counts <- .scanCounts(.openCounts(modality, used), one, threads)
        }
        return(.embedCounts(counts, settings, threads, factors))
    }
    width <- .widthOf(modality)
    projection <- list(kind = "embedding", width = width)
    projection$types <- modality$levels
    projection$names <- colnames(modality$data)
    projection$spreads <- modality$spreads
    if (isTRUE(modality$types) && model == "adaptive") {
        codes <- .typeCodes(modality, used)
        projection <- c(projection, .typeProjection(codes, width, graph))
    } else {
        projection$columns <- .suppliedColumns(modality, used, model, dims)
    }
    c(
        .suppliedScores(modality, used, projection),
        list(projection = projection)
    )
}

# The leading 'dims' columns. By default the paper's model takes all, and the
# adaptive one as many as it would compute, choosing those that vary most.
.suppliedColumns <- function(modality, used, model, dims) {
    most <- .preprocessing(model, "rna")$dims
    width <- .widthOf(modality)
    if (!is.null(dims) || model == "paper" || width <= most) {
        return(seq_len(min(dims, width)))
    }
    spread <- vapply(
        seq_len(width), function(j) stats::var(modality$data[used, j]), 1
    )
    sort(order(spread, decreasing = TRUE)[seq_len(most)])
}

# A supplied embedding has no counts: its sizes are 1, or 0 for a row of zeros.
.suppliedScores <- function(modality, used, projection) {
    if (is.null(modality$codes) && is.null(projection$scales)) {
        scores <- unname(modality$data[used, projection$columns, drop = FALSE])
    } else {
        axes <- diag(projection$width)[, projection$columns, drop = FALSE]
        if (!is.null(projection$scales)) {
            axes <- axes * rep(unname(projection$scales), each = nrow(axes))
        }
        if (!is.null(projection$map)) {
            axes <- axes %*% projection$map
        }
        codes <- .typeCodes(modality, used)
        scores <- rbind(0, axes)[codes + 1L, , drop = FALSE]
    }
    list(scores = scores, size = as.numeric(rowSums(scores != 0) > 0))
}

# 'counts' are scanned, and 'factors' (features x their groups) multiply them.
.embedCounts <- function(counts, settings, threads, factors = NULL) {
    if (is.null(factors)) {
        factors <- array(1, dim(counts$sums))
    }
    modality <- counts$modality
    if (!any(counts$size > 0)) {
        .abort(
            "All values in ", modality$source, " are zero; give counts in ",
            "which some features are detected."
        )
    }
    bulk <- .bulk(counts)
    profile <- rowSums(bulk$sums * factors) / sum(counts$size > 0)
    if (is.na(settings$target)) {
        settings <- .withSuitedTarget(settings, counts)
    }
    transform <- if (modality$logged) "none" else settings$transform
    target <- settings$target
    poisson <- transform == "library" && .isPoisson(counts)

    scheme <- .scheme(transform, target, profile, factors)
    axes <- .fitAxes(counts, scheme, settings, threads)
    scheme$selected <- axes$selected
    shares <- if (settings$debias && poisson) profile / sum(profile)
    axes[c("target", "shares")] <- list(target, shares)
    axes <- .withoutDepthBias(axes, threads)
    embedded <- list(
        size = counts$size, counts = counts, settings = settings,
        scheme = scheme, own = axes$own,
        projection = c(axes[names(axes) != "own"], list(
            kind = modality$kind, transform = transform,
            features = as.character(modality$features), profile = profile,
            detected = rowSums(bulk$detected)
        ))
    )
    embedded$scores <- .fittedScores(embedded, threads)
    embedded
}

# Gives 'axes' with Poisson 'shares' a row of intercepts for each of many
# depths.
.withoutDepthBias <- function(axes, threads) {
    if (!is.null(axes$shares)) {
        bias <- .native(rust_depth_bias(
            axes$shares[axes$selected], axes$target, axes$loadings, threads
        ))
        axes$intercepts <- sweep(-bias, 2L, axes$intercepts, "+")
    }
    axes
}

# The scores of fitted cells, without what each owes to its own pull on the
# axes.
.fittedScores <- function(embedded, threads, cells = seq_along(embedded$size)) {
    axes <- embedded$projection
    scores <- .scoreCounts(
        embedded$counts, embedded$scheme, axes$loadings, axes$intercepts,
        threads, cells
    )
    if (!is.null(embedded$own)) {
        rows <- match(cells, embedded$own$cells)
        pulled <- which(!is.na(rows))
        own <- embedded$own$scores[rows[pulled], ]
        scores[pulled, ] <- scores[pulled, ] - own
    }
    scores
}

# What native code needs to normalise counts. After its factor, a count x
# becomes log(1 + x * target / size), where by 'transform' the size is
#   library: the cell's total;
#   log:     1;
#   clr:     the geometric mean of 1 + x over the cell's features;
#   tfidf:   the cell's total, with x binarised and then divided by 'profile',
#            the mean of x over cells;
# and "none" leaves x as it is.
.scheme <- function(transform, target, profile, factors,
                    selected = seq_along(profile)) {
    list(
        transform = transform, target = as.numeric(target),
        idf = ifelse(profile > 0, 1 / profile, 0),
        factors = as.numeric(factors), selected = selected
    )
}

# Chooses features and finds their axes, from a sample of the cells if they have
# more than the scan's 'most' values, which bounds the memory used.
#
# A cell's scores are its normalised
# 'selected' features times the 'loadings', plus the 'intercepts'.
# The loadings are orthonormal axes times the features' 'weights'.
.fitAxes <- function(counts, scheme, settings, threads) {
    at <- .fittingCells(counts$size, counts$most / sum(counts$detected))
    view <- .viewCounts(counts, at)
    batch <- as.integer(counts$groups)[at]
    moments <- .native(rust_embed_moments(view, scheme, batch, threads))
    selected <- .selectFeatures(
        moments$mean, moments$variance, settings$kind, settings$features
    )
    if (!length(selected)) {
        .refuseConstant(counts$modality$source)
    }
    scheme$selected <- selected
    means <- moments$mean[selected]
    variances <- moments$variance[selected]
    weights <- variances^(-settings$scaling / 2)

    # LSI is not centred; it drops its first component, which follows depth.
    lsi <- settings$kind == "atac"
    centres <- if (lsi) 0 * means else means
    norm <- sqrt(length(at) * sum(weights^2 * (variances + lsi * means^2)))
    axes <- .native(rust_embed_axes(
        list(view = view, scheme = scheme, batch = batch), centres,
        weights / norm, settings$dims + lsi, .refinement(counts, settings, at),
        threads
    ))
    kept <- seq_len(ncol(axes$vectors)) > lsi
    loadings <- weights * axes$vectors[, kept, drop = FALSE]
    if (!ncol(loadings)) {
        .refuseConstant(counts$modality$source)
    }
    list(
        selected = selected, means = means, weights = weights,
        loadings = loadings, intercepts = -colSums(centres * loadings),
        own = if (nrow(axes$own)) {
            list(cells = at, scores = norm * axes$own[, kept, drop = FALSE])
        }
    )
}

# Cells are pooled with their neighbours only if all of them are read. LSI is
# not centred, so its first axis would pass for a pattern.
.refinement <- function(counts, settings, at) {
    pooled <- length(at) == sum(counts$size > 0) && settings$kind != "atac"
    if (!settings$refine) {
        return(list())
    }
    list(
        calibration = .calibration(), graph = if (pooled) counts$graph,
        cells = at
    )
}

# A 'share', one for all or for each, of the cells that are not empty.
.fittingCells <- function(size, share) {
    at <- which(size > 0)
    if (length(share) > 1L) {
        share <- share[at]
    }
    if (all(share >= 1)) {
        return(at)
    }
    at[.goldenSteps(length(at)) < share]
}

.refuseConstant <- function(source) {
    .abort(
        "No feature in ", source, " varies between cells after ",
        "normalisation; give more features or more cells."
    )
}

# The scores of the cells at positions 'cells'.
.scoreCounts <- function(counts, scheme, loadings, intercepts, threads,
                         cells = seq_along(counts$size)) {
    score <- function(at) {
        .native(rust_embed_score(
            .viewCounts(counts, at), scheme, as.integer(counts$groups[at]),
            loadings, rbind(intercepts), counts$size[at], threads
        ))
    }
    blocks <- .blockPositions(counts, seq_along(cells))
    if (length(blocks) == 1L) {
        return(score(cells))
    }
    scores <- matrix(0, length(cells), ncol(loadings))
    for (at in blocks) {
        scores[at, ] <- score(cells[at])
    }
    scores
}

# What native code needs to normalise every feature of the cells at 'at'.
.describeCells <- function(embedded, at, factors = embedded$scheme$factors,
                           batch = embedded$counts$groups) {
    axes <- embedded$projection
    list(
        view = .viewCounts(embedded$counts, at), batch = as.integer(batch[at]),
        scheme = .scheme(axes$transform, axes$target, axes$profile, factors),
        shares = axes$shares, sizes = embedded$counts$size[at]
    )
}
