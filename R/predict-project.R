# Places new cells in the embedding of a fit.

# The 'axes' of a fitted 'projection' as they apply to its 'shared' features,
# which stand in for the rest. They keep a 'kept' share of the variation between
# the 'anchors' of the fitted cells.
.panelAxes <- function(projection, shared, anchors, threads) {
    selected <- match(projection$selected, shared)
    present <- !is.na(selected)
    axes <- projection
    axes$target <- .sharedTarget(projection, shared)
    axes$selected <- selected[present]
    axes$kept <- 1
    for (field in intersect(c("profile", "detected", "shares"), names(axes))) {
        axes[field] <- list(projection[[field]][shared])
    }
    if (!is.null(axes$shares)) {
        axes$shares <- axes$shares / sum(axes$shares)
    }
    if (all(present)) {
        return(axes)
    }
    found <- .native(rust_complete(
        projection$loadings / projection$weights, which(present), anchors,
        .calibration()
    ))
    axes$kept <- found$kept
    axes$loadings <- projection$loadings[present, , drop = FALSE]
    # Standardised cells are stretched anyway, and so were their anchors.
    if (!projection$standardize) {
        axes$loadings <- axes$loadings %*% found$map
    }
    axes$intercepts <- -colSums(projection$means[present] * axes$loadings)
    if (projection$kind == "atac") {
        # LSI is not centred.
        level <- colSums(projection$means * projection$loadings)
        axes$intercepts <- axes$intercepts + level
    }
    .withoutDepthBias(axes, threads)
}

# Sizes are taken over the shared features, so the target changes as the size
# of the mean fitted cell does.
.sharedTarget <- function(projection, shared) {
    size <- switch(projection$transform,
        none = ,
        log = function(profile) 1,
        clr = function(profile) exp(mean(log1p(profile))),
        sum
    )
    profile <- projection$profile
    projection$target * (size(profile[shared]) / size(profile))
}

# Few counts flatten the differences between log-values, and the tissue would
# then be aligned with a part of the fit's. These 'axes' undo that for cells of
# the usual one of these 'sizes'.
.atFittedContrast <- function(axes, sizes, anchors, threads) {
    size <- stats::median(sizes[sizes > 0])
    if (is.null(axes$shares) || is.null(anchors) ||
        !isTRUE(size < axes$target)) {
        return(axes)
    }
    shares <- c(1, 1.1) %o% axes$shares[axes$selected]
    bias <- function(size) {
        .native(rust_bias_at(shares, size, axes$target, threads))
    }
    # Endless counts give the log of the share itself.
    fitted <- log1p(shares * axes$target) - bias(1e12)
    weights <- axes$loadings^2 %*% colSums(anchors$centres^2 * anchors$sizes)
    contrast <- function(values) drop(diff(values) %*% weights)
    gain <- contrast(fitted) / contrast(fitted + bias(size))
    if (is.finite(gain)) {
        axes$loadings <- gain * axes$loadings
        axes$intercepts <- gain * axes$intercepts
    }
    axes
}

# The 'scores' and 'size' of new cells as .embed() gives them, aligned with the
# fitted cells unless 'batch' was FALSE; the 'projection' that made them; and
# the 'modality' that it read.
.placeCells <- function(modality, fitted, input, threads) {
    axes <- fitted$projection
    corrects <- !isTRUE(input$arguments$uncorrected)
    if (modality$kind == "embedding") {
        placed <- .suppliedScores(modality, input$used, axes)
        choices <- list(placed$scores)
    } else {
        scan <- function(modality) {
            .scanCounts(.openCounts(modality, input$used), input$batch, threads)
        }
        divisions <- input[c("givenSample", "batch")]
        counts <- .withoutBlanks(modality, input$used, divisions, scan)
        modality <- .measuredFeatures(
            counts$modality, rowSums(counts$sums), axes
        )
        if (length(modality$rows) < nrow(counts$sums)) {
            counts <- scan(modality)
        }
        axes <- .panelAxes(axes, modality$shared, fitted$anchors, threads)
        axes <- .atFittedContrast(axes, counts$size, fitted$anchors, threads)
        placed <- counts["size"]
        corrections <- c(FALSE, if (corrects && !modality$logged) TRUE)
        choices <- lapply(corrections, .projectCounts, counts, axes, threads)
    }
    standardized <- function(scores) {
        if (axes$standardize) {
            scores <- .standardizeScores(scores, modality$source)
        }
        scores
    }
    choices <- lapply(choices, standardized)
    placed$scores <- choices[[1L]]
    if (corrects && !is.null(fitted$anchors)) {
        placed$scores <- standardized(.native(rust_place(
            choices, input$graph, as.integer(input$batch), fitted$anchors,
            threads
        )))
    }
    c(placed, list(projection = axes, modality = modality))
}

# With 'correct', each group of the scanned 'counts' is first brought to the
# fitted cells' profile.
.projectCounts <- function(correct, counts, axes, threads) {
    factors <- array(1, dim(counts$sums))
    if (correct) {
        fitted <- list(sums = axes$profile, detected = axes$detected)
        levelled <- axes$transform %in% c("clr", "log")
        cells <- if (levelled) .filledCells(counts, counts$groups)
        factors <- .native(rust_factors_towards(
            .bulk(counts), lapply(fitted, cbind), as.numeric(cells)
        ))
    }
    scheme <- .scheme(
        axes$transform, axes$target, axes$profile, factors, axes$selected
    )
    .scoreCounts(counts, scheme, axes$loadings, axes$intercepts, threads)
}
