# The independent comparisons that inform a test: within subjects, and between
# their means.
#
# A unit is a subject's samples of one condition, which are no replicates,
# whatever else tells them apart. Each row of a stratum is a weighted sum of one
# subject's samples, kept as triplets so that time is linear in the samples.

.strataOf <- function(subject, unit, inUnit, columns, groups) {
    subject <- as.integer(subject)
    first <- !duplicated(unit)
    units <- tabulate(subject[first])
    held <- vapply(split(groups[first], subject[first]), function(groups) {
        toString(sort(groups))
    }, "")
    means <- list(
        sample = seq_along(subject), row = subject,
        weight = inUnit / units[subject]
    )
    strata <- list(between = if (!columns$fixed) .stratum(means, columns, held))
    if (any(units > 1L)) {
        repeated <- split(seq_along(subject), subject)[units > 1L]
        changes <- .changesWithin(repeated, unit, inUnit, columns$term)
        strata$within <- .stratum(changes, columns, rep(1L, max(changes$row)))
    }
    Filter(length, strata)
}

# For the samples of each subject, orthonormal contrasts of its units that span
# the tested 'term'. A trend thus has one row a subject, however many its units.
.changesWithin <- function(subjects, unit, inUnit, term) {
    parts <- lapply(subjects, function(samples) {
        first <- samples[!duplicated(unit[samples])]
        basis <- qr(cbind(1, term[first, , drop = FALSE]), tol = 1e-12)
        contrasts <- qr.Q(basis)[, seq_len(basis$rank)[-1L], drop = FALSE]
        at <- match(unit[samples], unit[first])
        contrasts[at, , drop = FALSE] * inUnit[samples]
    })
    rows <- vapply(parts, ncol, 1L)
    list(
        sample = unlist(rep(subjects, rows), use.names = FALSE),
        row = rep(seq_len(sum(rows)), rep(lengths(subjects), rows)),
        weight = unlist(parts, use.names = FALSE)
    )
}

# From a row of 'values' for each sample to one for each row of the 'sums'.
# Variances take a 'power' of 2.
.combine <- function(values, sums, power = 1L) {
    rowsum(values[sums$sample, , drop = FALSE] * sums$weight^power, sums$row)
}

# The 'design' and the 'groups' of the rows of the 'sums', the 'tested' columns,
# which come last, and the residual 'df'.
.stratum <- function(sums, columns, groups) {
    # Of tested columns that repeat each other, the reference's is the first.
    tested <- columns$tested[, rev(seq_len(ncol(columns$tested))), drop = FALSE]
    whole <- cbind(columns$others, tested)
    design <- .combine(whole, sums)
    # A column that sums to nothing but rounding would pass for an effect.
    design[, colMeans(design^2) < 1e-18 * colMeans(whole^2)] <- 0
    basis <- qr(design)
    kept <- basis$pivot[seq_len(basis$rank)]
    tested <- which(kept > ncol(columns$others))
    level <- c(rowsum(sums$weight, sums$row))
    list(
        sums = sums, design = design[, kept, drop = FALSE], tested = tested,
        columns = whole[, kept, drop = FALSE], level = level,
        groups = match(groups, unique(groups)), df = nrow(design) - basis$rank,
        # Subjects are taken to differ as much as one subject's samples do.
        information = sum(qr.R(basis)[tested, tested]^2) / (1 + mean(level))
    )
}
