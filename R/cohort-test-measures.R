# Tests instances, sizes and contacts against a design.
#
# Their variances differ too much between domains to be moderated, so each is
# tested by itself.

# A size or a contact is taken to vary by at least this share between subjects.
.LEAST_VARIATION <- 0.03

# Instances keep apart, so their number can vary less than a Poisson count, but
# is taken to have at least this share of its variance.
.LEAST_DISPERSION <- 0.25

# A .describeTest() for each of the .ratiosOf() a measure. Samples without a
# base have no value, so the study is planned for each set of those with one.
.compareRatios <- function(study, measure, ratios, totals) {
    study$counts <- cbind(totals$area, totals$sections)
    groups <- levels(.planStudy(study)$group)
    held <- ratios$base > 0
    sets <- unname(split(seq_len(ncol(held)), apply(held, 2L, toString)))
    parts <- lapply(sets, function(columns) {
        study$counts <- cbind(
            study$counts, ratios$amount[, columns], ratios$base[, columns]
        )
        kept <- .keepSamples(study, held[, columns[[1L]]])
        plan <- .planIfPossible(kept, groups)
        if (!is.null(plan)) {
            .testRatios(plan, length(groups), measure, ratios$cut[columns])
        }
    })
    tested <- lengths(parts) > 0L
    if (!any(tested)) {
        .abort(
            "No domain has instances in two subjects of each condition, so ",
            "there is no ", .quoted(measure), " to compare."
        )
    }
    rows <- match(seq_len(ncol(held)), unlist(sets[tested]))
    result <- do.call(rbind, parts)[rows, ]
    result$FDR <- stats::p.adjust(result$PValue, "BH")
    result$reference <- groups[[1L]]
    `rownames<-`(result, NULL)
}

# NULL unless what is left of a study can still compare these 'groups'.
.planIfPossible <- function(study, groups) {
    factors <- Filter(is.factor, study$frame[study$terms$columns])
    if (!nrow(study$frame) || any(vapply(factors, nlevels, 1L) < 2L)) {
        return(NULL)
    }
    plan <- tryCatch(
        suppressMessages(.planStudy(study)),
        bayscError = function(error) NULL
    )
    if (all(groups %in% levels(plan$group))) plan
}

# The means are those of the first 'groups', which the whole study compares.
.testRatios <- function(plan, groups, measure, cut) {
    amount <- plan$counts[, 2L + seq_along(cut), drop = FALSE]
    base <- plan$counts[, 2L + length(cut) + seq_along(cut), drop = FALSE]
    area <- plan$counts[, 1L] / plan$counts[, 2L]
    # What the edge cuts may be a fixed texture, or grow with the section. A
    # change must hold either way, or larger sections would pass for one.
    scaled <- outer(area / mean(area), -.MEASURES[[measure]]$power * cut, "^")
    tests <- lapply(list(base, base * scaled), function(base) {
        scale <- .ratioScale(measure, amount, base, as.integer(plan$group))
        .testStrata(scale, plan$strata, .testValues)
    })
    p <- pmax(
        tests[[1L]]$p, tests[[2L]]$p, tests[[1L]]$sign != tests[[2L]]$sign,
        .leastPValues(colSums(amount == 0) > 0L, plan)
    )
    counted <- measure == "instances"
    changes <- .foldChanges(
        plan, amount, base, if (counted) 1 else min(amount[amount > 0], 1),
        function(means, base) {
            if (counted) .LEAST_DISPERSION * means / base else
                (.LEAST_VARIATION * means)^2
        }
    )
    means <- .groupMeans(plan, amount / base, "mean")
    .describeTest(plan, p, changes, means[, seq_len(groups), drop = FALSE])
}

# Samples x rows: the 'values' that are tested, and the 'least' variance of
# each. A cube root evens out the variances, and allows zeros. At one mean
# ratio, the mean value falls by its variance times the row's 'curvature'.
.ratioScale <- function(measure, amount, base, groups) {
    if (measure == "instances") {
        return(.countScale(amount, base, groups))
    }
    ratios <- amount / base
    if (measure == "size") {
        least <- array(.LEAST_VARIATION^2, dim(ratios))
        return(list(values = log(ratios), least = least, curvature = 0.5))
    }
    roots <- ratios^(1 / 3)
    least <- (.LEAST_VARIATION * colMeans(roots) / 3)^2
    list(
        values = roots, least = roots^0 * rep(least, each = nrow(roots)),
        curvature = 1 / pmax(colMeans(roots), 1e-100)
    )
}

# The mean root of a count depends on the 'area', which may differ between the
# 'groups'. So each is the mean over all parts of one area, as with shares.
.countScale <- function(counts, area, groups) {
    common <- apply(area, 2L, function(x) min(tapply(x, groups, stats::median)))
    kept <- rep(common, each = nrow(area)) / area
    values <- counts
    values[] <- mapply(function(count, kept) {
        if (kept >= 1) {
            return((count * kept)^(1 / 3))
        }
        sum(stats::dbinom(0:count, count, kept) * (0:count)^(1 / 3))
    }, counts, kept)
    poisson <- vapply(colMeans(counts * kept), function(mean) {
        drawn <- 0:stats::qpois(1 - 1e-9, mean)
        chances <- stats::dpois(drawn, mean)
        sum(chances * drawn^(2 / 3)) - sum(chances * drawn^(1 / 3))^2
    }, 1)
    least <- .LEAST_DISPERSION * rep(poisson, each = nrow(kept))
    list(values = values, least = least * pmin(kept, 1), curvature = 0)
}

# The linear model's F test. It must also hold with a variance for each group,
# as in Welch's test, which is reckoned for the column that differs most.
.testValues <- function(stratum, scale) {
    values <- .combine(scale$values, stratum$sums)
    least <- .combine(scale$least, stratum$sums, 2L)
    tested <- stratum$tested
    basis <- qr(stratum$design)
    gain <- colMeans(qr.qty(basis, values)[tested, , drop = FALSE]^2)
    squares <- qr.resid(basis, values)^2
    sums <- backsolve(qr.R(basis), t(qr.Q(basis)))[tested, , drop = FALSE]
    effects <- sums %*% values / sqrt(rowSums(sums^2))
    lead <- max.col(t(abs(effects)), "first")
    shares <- proportions(t(sums^2), 2L)[, lead, drop = FALSE]
    least <- pmax(colSums(shares * least), 1e-300)
    df <- c(rowsum(1 - stats::hat(basis), stratum$groups))
    pooled <- colSums(squares) / stratum$df
    own <- rowsum(squares, stratum$groups) / df
    # A group without a spread of its own has that of all.
    own[df < 0.5, ] <- rep(pooled, each = sum(df < 0.5))
    df[df < 0.5] <- stratum$df
    parts <- rowsum(shares, stratum$groups) * pmax(own, 1e-300)
    effect <- (sums %*% values)[cbind(lead, seq_along(lead))]
    # A group that only varies more, as smaller sections do, has no lower mean.
    levels <- rowsum(t(sums) * stratum$level, stratum$groups)
    bias <- -scale$curvature * colSums(levels[, lead, drop = FALSE] * own)
    gain <- gain * pmin(pmax(1 - bias / effect, 0, na.rm = TRUE), 1)^2
    test <- function(variance, df) {
        ratio <- gain / pmax(variance, least)
        stats::pf(ratio, length(tested), df, lower.tail = FALSE)
    }
    list(
        p = pmax(test(pooled, stratum$df), test(
            colSums(parts), 1 / colSums(proportions(parts, 2L)^2 / df)
        )),
        sign = sign(effect)
    )
}
