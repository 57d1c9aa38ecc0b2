# What a fit tells the user of its own limits.

.reportNoPattern <- function(profiles, options) {
    .inform(
        options$verbose && !profiles$patterned && is.null(options$lambda),
        "Found no spatial pattern, or none beyond spill-over between touching ",
        "cells, so cells are clustered without their positions (lambda = 0)."
    )
}

# Whether the field left one domain, but for specks, in patterned data.
.isCollapsed <- function(task, domain) {
    task$data$patterned && task$lambda > 0 && is.null(task$settings$count) &&
        tabulate(domain, 1L) > 0.98 * length(domain)
}

# 'best' is the chosen point of a .fitGrid().
.warnOfLambda <- function(grid, best, options) {
    task <- grid$prepared$tasks[[best]]
    given <- !is.null(options$lambda)
    tried <- grid$table$lambda[grid$table$radius %in% task$radius]
    collapsed <- .isCollapsed(task, grid$runs[[best]]$domain)
    if (collapsed && (given || options$model == "paper")) {
        .warnOfCollapse(task, given)
    } else if (length(tried) > 1L) {
        .warnOfEdge(task, max(tried))
    }
}

.warnOfCollapse <- function(task, given) {
    smaller <- task$lambda / 2
    merges <- isTRUE(task$settings$proposals > 0L)
    if (merges) {
        usual <- .paperLambdas(task$data, task$graph, task$settings)
        smaller <- min(smaller, usual[[2L]])
    }
    .warn(
        "At lambda = ", signif(task$lambda, 3L), " all or nearly all cells ",
        "fell into one domain, although the data have a spatial pattern; give ",
        "'k', or a smaller 'lambda' such as ", signif(smaller, 2L),
        if (given) ", or leave it out", ".",
        if (given && merges) {
            paste(
                " The paper's own settings need a sampler that cannot merge:",
                "control = list(sampler = \"published\")."
            )
        }
    )
}

.warnOfEdge <- function(task, largest) {
    if (task$lambda == largest) {
        .warn(
            "The chosen lambda, ", largest, ", is at the upper edge of the ",
            "grid; try larger values in bayscTune(), and give the best as ",
            "'lambda'."
        )
    } else if (task$lambda == 0 && task$data$patterned) {
        .warn(
            "The chosen lambda, 0, is at the lower edge of the grid, although ",
            "the data have a spatial pattern; look at the partitions of ",
            "bayscTune(), and give a 'lambda' or 'k'."
        )
    }
}

# Below this mean adjusted Rand index, chains share less than they dispute.
.POOR_AGREEMENT <- 0.5

.warnOfChains <- function(fit) {
    inferred <- is.null(fit@settings[["k"]])
    cap <- fit@settings[["maxK"]]
    if (inferred && any(fit@trace$k[fit@trace$kept] >= cap)) {
        .warn(
            "The number of domains reached its cap of ", cap, ", so it is ",
            "not an estimate; give 'k', a larger 'lambda' or a lower ",
            "'resolution', or raise 'maxK' in 'control'."
        )
    }
    agreement <- .meanAgreement(fit@agreement)
    # The default model's chains are meant to differ.
    if (fit@model == "paper" && isTRUE(agreement < .POOR_AGREEMENT)) {
        .warn(
            "The chains disagree (mean ARI ", format(agreement, digits = 2L),
            "), so the data support other domains about as well; look at the ",
            "uncertainty and at domainLevels(), or try ",
            if (inferred) "a lower 'resolution'." else "a smaller 'k'."
        )
    }
}
