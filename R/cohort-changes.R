# The size of each change: a ratio of mean shares, and its interval.

# For each domain, the largest 'change' of the tested columns as a base-2
# logarithm, the 'column' that has it, and its 95% interval.
#
# The model is log-linear in the mean share, so without covariates the change is
# the ratio of the groups' means. If only comparisons within subjects inform it,
# each subject has a level of its own.
.foldChanges <- function(plan) {
    stratum <- plan$strata[[which.max(lengths(lapply(
        plan$strata, `[[`, "tested"
    )))]]
    paired <- !"between" %in% names(plan$strata)
    columns <- if (paired) {
        stratum$columns
    } else {
        .independentColumns(plan$columns, plan$weights)
    }
    tested <- which(colnames(columns) %in% colnames(plan$columns$tested))
    sizes <- rowSums(plan$counts)
    df <- sum(vapply(plan$strata, `[[`, 1L, "df"))
    rows <- apply(plan$counts / sizes, 2L, function(share) {
        # Half a cell in all keeps the change of an absent domain finite.
        share <- share + any(share == 0) * 0.5 / sum(sizes)
        fit <- .logLinear(
            share, columns, plan$weights, sizes, as.integer(plan$subject),
            if (paired) as.integer(plan$subject) else rep(1L, length(share))
        )
        lead <- tested[[which.max(abs(fit$effects[tested]))]]
        reach <- stats::qt(0.975, df) * fit$errors[[lead]]
        c((fit$effects[[lead]] + c(0, -reach, reach)) / log(2), lead)
    })
    list(
        change = rows[1L, ], lower = rows[2L, ], upper = rows[3L, ],
        column = colnames(columns)[rows[4L, ]]
    )
}

# The 'columns' of the design that neither the level nor earlier ones repeat.
.independentColumns <- function(columns, weights) {
    whole <- cbind(columns$others, columns$tested)
    basis <- qr(whole * sqrt(weights))
    whole[, basis$pivot[seq_len(basis$rank)][-1L], drop = FALSE]
}

# Quasi-Poisson regression of 'values' on 'columns', with a level for each
# 'block'. The 'errors' of the 'effects' are a sandwich estimate over subjects,
# corrected for leverage, and at least what counting 'sizes' cells gives.
.logLinear <- function(values, columns, weights, sizes, subject, block) {
    inBlock <- function(x) rowsum(x * weights, block)[block, , drop = FALSE]
    effects <- numeric(ncol(columns))
    for (round in seq_len(200L)) {
        means <- exp(drop(columns %*% effects))
        means <- means * c(inBlock(values) / inBlock(means))
        centred <- columns - inBlock(columns * means) / c(inBlock(means))
        # What each sample's residual adds to each effect.
        influence <- (centred * weights) %*%
            chol2inv(qr.R(qr(centred * sqrt(weights * means), tol = 0)))
        step <- drop(crossprod(influence, values - means))
        largest <- max(abs(centred %*% step))
        effects <- effects + step / max(largest, 1)
        if (largest < 1e-9) {
            break
        }
    }
    leverage <- rowSums(influence * centred) * means
    if (max(block) == 1L) {
        leverage <- leverage + proportions(weights * means)
    }
    left <- pmax(1 - c(rowsum(leverage, subject)), 0.2)
    scores <- rowsum(influence * (values - means), subject) / sqrt(left)
    counting <- colSums(influence^2 * means * pmax(1 - means, 0) / sizes)
    list(effects = effects, errors = sqrt(pmax(colSums(scores^2), counting)))
}

# Domains x groups: the mean over each group's subjects of their shares.
.meanShares <- function(plan) {
    shares <- plan$counts / rowSums(plan$counts)
    sums <- rowsum(shares * plan$weights, plan$group)
    t(sums / c(rowsum(plan$weights, plan$group)))
}
