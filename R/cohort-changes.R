# The size of each change: a ratio of means, and its interval.

# For each column of 'amount' over 'base', which are by default the shares: the
# largest 'change' of the tested columns as a base-2 logarithm, the 'column'
# that has it, and its 95% interval. 'unit' is the least amount, and 'noise'
# gives the least variances of some means.
#
# The model is log-linear in the mean ratio, so without covariates the change is
# the ratio of the groups' means. If only comparisons within subjects inform it,
# each subject has a level of its own.
.foldChanges <- function(plan, amount = plan$counts,
                         base = array(rowSums(amount), dim(amount)), unit = 1,
                         noise = function(x, n) x * pmax(1 - x, 0) / n) {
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
    df <- sum(vapply(plan$strata, `[[`, 1L, "df"))
    rows <- vapply(seq_len(ncol(amount)), function(at) {
        values <- amount[, at] / base[, at]
        # Half a unit in all keeps the change of an absent domain finite.
        values <- values + any(values == 0) * 0.5 * unit / sum(base[, at])
        fit <- .logLinear(
            values, columns, plan$weights, function(x) noise(x, base[, at]),
            as.integer(plan$subject),
            if (paired) as.integer(plan$subject) else rep(1L, length(values))
        )
        lead <- tested[[which.max(abs(fit$effects[tested]))]]
        reach <- stats::qt(0.975, df) * fit$errors[[lead]]
        c((fit$effects[[lead]] + c(0, -reach, reach)) / log(2), lead)
    }, numeric(4L))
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
# corrected for leverage, and at least what the 'noise' of the means gives.
.logLinear <- function(values, columns, weights, noise, subject, block) {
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
    counting <- colSums(influence^2 * noise(means))
    list(effects = effects, errors = sqrt(pmax(colSums(scores^2), counting)))
}

# Domains x groups: the mean over each group's subjects of their 'values'. The
# columns' names start with 'prefix'.
.groupMeans <- function(plan, values, prefix) {
    sums <- rowsum(values * plan$weights, plan$group)
    means <- t(sums / c(rowsum(plan$weights, plan$group)))
    colnames(means) <- paste0(prefix, if (length(plan$factors)) {
        paste0(".", levels(plan$group))
    })
    means
}
