# Tests the domains' shares against a design, with limma.

# Samples are taken to vary by at least this, as a variance of log odds.
.LEAST_SPREAD <- 0.02

# Above this, as between small images of real tissue, domains come and go. A few
# samples then agree by chance, and no domain's variance is lowered by the
# others.
.WILD_SPREAD <- 1.5

# Degrees of freedom with which a group's variance is drawn to that of all.
.SPREAD_PRIOR <- 2

# Shares sum to 1, so the other domains tell less of a domain's variance than
# their number suggests. This is the share of their degrees of freedom that
# does.
.BORROWED <- 0.45

# Each domain's 'p' and the 'sign' of its change, from a 'test' of each of the
# .strataOf() a study.
.testStrata <- function(scale, strata, test = .testStratum) {
    tests <- lapply(strata, test, scale)
    if (length(tests) == 1L) {
        return(tests[[1L]])
    }
    # The strata are independent, and their weights do not depend on the shares.
    weights <- proportions(vapply(strata, `[[`, 1, "information"))
    columns <- lapply(strata, function(x) colnames(x$design)[x$tested])
    signed <- length(unique(unlist(columns))) == 1L
    z <- vapply(tests, function(test) {
        p <- pmin(pmax(test$p, 1e-300), 1 - 1e-6)
        if (signed) -test$sign * stats::qnorm(p / 2) else -stats::qnorm(p)
    }, tests[[1L]]$p) %*% sqrt(weights)
    list(
        p = c(if (signed) 2 * stats::pnorm(-abs(z)) else stats::pnorm(-z)),
        sign = if (signed) c(sign(z)) else tests[[1L]]$sign
    )
}

# limma's moderated test, in which a sample weighs by its number of cells and by
# how much its group varies.
.testStratum <- function(stratum, scale) {
    logits <- t(.combine(t(scale$logits), stratum$sums))
    counting <- t(.combine(t(scale$counting), stratum$sums, 2L))
    design <- stratum$design
    tested <- stratum$tested
    spread <- .groupSpreads(logits, counting, scale$slopes, stratum)
    variances <- outer(scale$slopes^2, spread$values[stratum$groups]) + counting
    fit <- limma::lmFit(logits, design, weights = 1 / variances)
    squares <- function(fit) fit$sigma^2 * fit$df.residual
    without <- if (length(tested) < ncol(design)) {
        others <- design[, -tested]
        squares(limma::lmFit(logits, others, weights = 1 / variances))
    } else {
        rowSums(logits^2 / variances)
    }
    pooled <- .moderate(fit$sigma^2, stratum$df, spread$all)

    # What follows is reckoned for the tested column that differs most.
    unscaled <- fit$stdev.unscaled[, tested, drop = FALSE]
    effects <- fit$coefficients[, tested, drop = FALSE]
    lead <- cbind(seq_len(nrow(fit)), max.col(abs(effects / unscaled), "first"))
    basis <- qr(design)
    sums <- backsolve(qr.R(basis), t(qr.Q(basis)))
    sums <- sums[tested[lead[, 2L]], , drop = FALSE]
    least <- rowSums(counting * sums^2) / unscaled[lead]^2
    allowed <- scale$slopes * .spreadBias(sums, spread, stratum)
    kept <- pmax(1 - allowed / pmax(abs(effects[lead]), 1e-300), 0)
    gain <- pmax(without - squares(fit), 0) * kept^2 / length(tested)
    # Satterthwaite's allowance, for the groups' variances being estimates.
    parts <- proportions(rowsum(t(variances * sums^2), stratum$groups), 2L)
    extra <- pmax(colSums(parts^2 / spread$df) - 1 / sum(spread$df), 0)
    list(
        p = stats::pf(
            gain / pmax(pooled$variances, least), length(tested),
            1 / (1 / pooled$df + extra),
            lower.tail = FALSE
        ),
        sign = sign(effects[lead])
    )
}

# Two samples a side that have or lack a domain fall apart by group in up to one
# study in eight, however large the difference then looks. So few units give
# such a 'patchy' domain no p-value below that chance.
.leastPValues <- function(patchy, plan) {
    df <- sum(vapply(plan$strata, `[[`, 1L, "df"))
    patchy * (df <= 2L) * 2^(1 - plan$units)
}

# The 'variances' and 'df' to test with. 'spread' is that of all samples.
.moderate <- function(variances, df, spread) {
    if (length(variances) == 2L || (spread > .WILD_SPREAD && df < 10L)) {
        return(list(variances = pmax(variances, mean(variances)), df = df))
    }
    variances <- pmax(variances, 1e-4)
    prior <- limma::squeezeVar(variances, df)
    borrowed <- min(prior$df.prior, .BORROWED * (length(variances) - 2L) * df)
    usual <- if (is.finite(prior$df.prior)) prior$var.prior else mean(variances)
    moderated <- (borrowed * usual + df * variances) / (borrowed + df)
    list(
        variances = pmax(moderated, variances * (spread > .WILD_SPREAD)),
        df = borrowed + df
    )
}

# For each group of samples, over all domains: the variance of log odds that is
# not from counting, as 'values', with its standard 'errors' and 'df'. And that
# of 'all' samples.
.groupSpreads <- function(logits, counting, slopes, stratum) {
    basis <- qr(stratum$design)
    free <- pmax(1 - stats::hat(basis), 1e-9)
    excess <- t(qr.resid(basis, t(logits))^2 / free) - counting
    estimate <- function(among) {
        spread <- 0.25
        for (round in seq_len(3L)) {
            weights <- outer(slopes^2, among) / (spread * slopes^2 + counting)^2
            spread <- sum(weights * excess) / sum(weights * slopes^2)
            spread <- max(spread, .LEAST_SPREAD)
        }
        spread
    }
    members <- outer(stratum$groups, seq_len(max(stratum$groups)), "==") * free
    df <- colSums(members) * (nrow(logits) - 1L)
    all <- estimate(free)
    own <- apply(members, 2L, estimate)
    noise <- apply(counting / slopes^2, 2L, stats::median)
    total <- all + as.vector(tapply(noise, stratum$groups, mean))
    df <- pmax(df, 1e-6)
    list(
        values = (df * own + .SPREAD_PRIOR * all) / (df + .SPREAD_PRIOR),
        errors = total * sqrt(2 / pmax(df, 1)), df = pmax(df, 1), all = all
    )
}

# Groups with the same mean share differ in their mean logit by up to half the
# difference of their variances. For each row of 'sums', which make a
# coefficient of the samples, this is that bias as far as it is beyond chance.
.spreadBias <- function(sums, spread, stratum) {
    sums <- rowsum(t(sums) * stratum$level, stratum$groups)
    chance <- 1.25 * sqrt(colSums((sums * spread$errors)^2))
    pmax(abs(colSums(sums * spread$values)) - chance, 0) / 2
}
