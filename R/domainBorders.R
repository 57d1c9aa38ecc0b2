#' Which borders are real
#'
#' Any method that finds domains also cuts a smooth gradient into slices.
#' `domainBorders()` says of each two touching domains whether they meet at a
#' step or run into each other. `plotDomains(x, borders = TRUE)` draws the
#' answer, and [baysc()] says so when most of a fit's borders are gradual.
#'
#' @inheritParams cutDomains
#'
#' @details A border is drawn where cells differ most, so the same data would
#'   find a step even in noise. The cells near it are therefore split into two
#'   independent noisy copies (data fission; Leiner and others, 2023). One draws
#'   the border again, and the other measures the step across it, beyond any
#'   steady slope on both sides. A change that takes only a few cells counts as
#'   a step.
#'
#'   After [renameDomains()] has merged domains, their borders with a third are
#'   averaged by length.
#'
#' @return A data frame with a row for each pair of touching domains in the
#'   whole fit:
#'   * `from` and `to`, the domains, as factors;
#'   * `kind`, a factor: `"sharp"` if `step` is above a half by more than its
#'     standard error, `"gradual"` if it is that far below, and
#'     `"unclear"` otherwise, or if that error is above a third;
#'   * `cells`, the number of cells along the border, on both sides;
#'   * `step`, the share of the difference between the two domains that lies at
#'     the border itself, and `se`, its standard error. Both are NA if the
#'     border is too short or too faint to find again.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 900, domains = 3))
#' domainBorders(spe)
#' plotDomains(spe, borders = TRUE)
#' @export
domainBorders <- function(x, name = "baysc") {
    fit <- .fitOf(x, name)
    borders <- fit@details$borders
    if (is.null(borders)) {
        .abort(
            "The fit was saved in a format that keeps no evidence on its ",
            "borders; run baysc() again to get it."
        )
    }
    names <- .domainNames(fit)
    ends <- lapply(borders[c("from", "to")], function(x) as.integer(names)[x])
    pair <- do.call(pmin, ends) * 256L + do.call(pmax, ends)
    weight <- borders$cells * !is.na(borders$step)
    parts <- cbind(
        borders$cells, weight, weight * borders$step, (weight * borders$error)^2
    )
    apart <- ends$from != ends$to
    sums <- rowsum(parts[apart, , drop = FALSE], pair[apart], na.rm = TRUE)
    pair <- as.integer(rownames(sums))
    weight <- replace(sums[, 2L], sums[, 2L] == 0, NA)
    step <- sums[, 3L] / weight
    se <- sqrt(sums[, 4L]) / weight
    named <- function(index) factor(levels(names)[index], levels(names))
    data.frame(
        from = named(pair %/% 256L), to = named(pair %% 256L),
        kind = .borderKinds(step, se), cells = as.integer(sums[, 1L]),
        step = step, se = se, row.names = NULL
    )
}

.borderKinds <- function(step, se) {
    kind <- rep("unclear", length(step))
    kind[step - se > 0.5] <- "sharp"
    kind[step + se < 0.5] <- "gradual"
    kind[se > 1 / 3] <- "unclear"
    factor(kind, c("sharp", "gradual", "unclear"))
}

.reportGradient <- function(fit, verbose) {
    borders <- domainBorders(fit)
    gradual <- sum(borders$cells[borders$kind == "gradual"])
    .inform(
        verbose && fit@settings$lambda > 0 &&
            gradual > 2 / 3 * sum(borders$cells),
        "Most borders are gradual, so the domains are largely slices of a ",
        "gradient. See domainBorders()."
    )
}
