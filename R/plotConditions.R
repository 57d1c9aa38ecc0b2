#' @rdname compareConditions
#' @order 2
#' @param domains `NULL` for all, or the names of the domains to draw. For
#'   contacts, two names give the first one's contact with the second, and one
#'   name gives its contacts with all.
#' @export
plotConditions <- function(x, condition, measure = "share", domains = NULL,
                           subject = NULL, sample = NULL, labels = NULL,
                           name = "baysc", coords = NULL, minCells = 10L,
                           BPPARAM = NULL) {
    if (missing(condition)) {
        .abort("'condition' is missing; name the column that holds it.")
    }
    measure <- .checkChoice(measure, "measure", names(.MEASURES))
    cohort <- .readCohort(x, sample, labels, name)
    domains <- .chooseDomains(domains, cohort$domain, "domains")
    study <- .readDesign(cohort, condition, NULL, subject, NULL, NULL)
    ratios <- .requireRatios(.ratiosOf(
        measure, cohort, .sampleTotals(cohort, name, coords, minCells, BPPARAM)
    ), measure)
    dots <- .subjectDots(study, ratios, .chooseRows(ratios$rows, domains))
    groups <- levels(dots$condition)
    # Each subject keeps its place within the conditions.
    dots$x <- as.numeric(dots$condition) + if (length(groups)) {
        0.4 * (.goldenSteps(nlevels(dots$subject))[dots$subject] - 0.5)
    } else {
        0
    }
    paired <- duplicated(dots[c("panel", "subject")])
    ggplot2::ggplot(dots, ggplot2::aes(.data$x, .data$value)) +
        ggplot2::geom_line(
            ggplot2::aes(group = .data$subject),
            dots[dots$subject %in% dots$subject[paired], ],
            colour = "grey75", linewidth = 0.3
        ) +
        .dotLayers(dots) +
        ggplot2::facet_wrap("panel", scales = "free_y") +
        ggplot2::expand_limits(y = 0) +
        ggplot2::labs(
            x = .columnName(condition), y = .MEASURES[[measure]]$title
        ) +
        .chartTheme() +
        .slantedNames(groups, 24L / length(groups))
}

.chooseRows <- function(rows, domains) {
    chosen <- if (is.null(domains)) {
        seq_len(nrow(rows))
    } else if (is.null(rows$to) || length(domains) == 1L) {
        which(rows[[1L]] %in% domains)
    } else {
        which(rows$from == domains[[1L]] & rows$to %in% domains[-1L])
    }
    if (!length(chosen) || length(chosen) > 100L) {
        .abort(
            "There are ", length(chosen), " panels to draw; choose from 1 to ",
            "100 with 'domains', among those that have instances or touch."
        )
    }
    chosen
}

# A row for each subject, condition and 'chosen' row of the 'ratios'.
.subjectDots <- function(study, ratios, chosen) {
    study$counts <- cbind(
        ratios$amount[, chosen, drop = FALSE],
        ratios$base[, chosen, drop = FALSE]
    )
    study <- .poolSubjects(study)
    values <- study$counts[, seq_along(chosen)] /
        study$counts[, -seq_along(chosen)]
    rows <- ratios$rows[chosen, , drop = FALSE]
    panels <- make.unique(do.call(paste, c(rows, sep = " with ")))
    each <- rep(seq_along(chosen), each = length(study$subject))
    dots <- data.frame(
        subject = study$subject, condition = study$frame$condition,
        rows[each, , drop = FALSE], panel = .coded(each, panels),
        value = c(values), row.names = NULL
    )
    dots[!is.na(dots$value), ]
}

.dotLayers <- function(dots) {
    groups <- levels(dots$condition)
    if (!length(groups)) {
        return(ggplot2::geom_point())
    }
    means <- stats::aggregate(value ~ panel + condition, dots, mean)
    means$x <- as.integer(means$condition) - 0.3
    list(
        ggplot2::geom_segment(
            ggplot2::aes(xend = .data$x + 0.6, yend = .data$value), means
        ),
        ggplot2::geom_point(
            ggplot2::aes(colour = .data$condition),
            alpha = 0.8, show.legend = FALSE
        ),
        .conditionScale(NULL, "colour", length(groups)),
        ggplot2::scale_x_continuous(breaks = seq_along(groups), labels = groups)
    )
}
