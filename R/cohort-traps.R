# Caveats of a comparison that no test can remove.

# 'groups' and 'subjects' have those of each of the cohort's samples.
.warnOfRuns <- function(cohort, groups, subjects) {
    names <- cohort$named(.RUN_COLUMNS, cohort$batch)
    follows <- vapply(names, function(name) {
        run <- tryCatch(
            cohort$describe(name, name),
            bayscError = function(error) seq_along(groups)
        )
        run <- match(run, unique(run))
        held <- tabulate(run[!duplicated(.rowCodes(list(run, subjects)))])
        # Runs that hold several subjects, and never of two conditions.
        mean(held[run] > 1L) > 0.5 &&
            max(.rowCodes(list(run, groups))) == max(run)
    }, NA)
    if (any(follows)) {
        .warn(
            "No value of ", .quoted(names[follows]), " has samples of two ",
            "conditions, so any difference may be a batch effect."
        )
    }
    any(follows)
}

# A batch effect that follows the condition is taken for tissue. Each condition
# then has its own copy of a domain.
.warnOfSwaps <- function(counts, groups) {
    shares <- counts / rowSums(counts)
    usual <- apply(shares, 2L, tapply, groups, stats::median)
    own <- usual > 0.05 & usual > 0.98 * rep(colSums(usual), each = nrow(usual))
    if (sum(rowSums(own) > 0L) > 1L) {
        .warn(
            "The domains ", .quoted(colnames(counts)[colSums(own) > 0L]), " ",
            "each occur in one condition only. If the conditions were ",
            "processed apart, they may be the same tissue under a batch ",
            "effect, which no test can tell from biology; compare their ",
            "markers, and merge them with renameDomains() if so."
        )
    }
}
