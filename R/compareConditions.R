#' Test which domains differ between conditions
#'
#' Compares each domain's share of the cells, its instances, their size or its
#' contacts between conditions. The replicate is the patient or animal, not the
#' section or the cell. `plotConditions()` draws each of those as a dot.
#'
#' @inheritParams domainComposition
#' @param condition String naming a column of `x`, or a value for each cell. It
#'   must be the same within a sample, and a blank is a missing value. The
#'   reference is a factor's first level, or the first text in alphabetical
#'   order. Numbers are tested as a trend, but see Details. With `design`, the
#'   name of the term to test, such as `"group:time"`.
#' @param covariates Character vector naming columns of `x` to adjust for, such
#'   as age or processing run. Each must be the same within a sample.
#' @param subject Like `condition`, the patient or animal of each sample. By
#'   default, a column with a name such as `patient`, `donor_id` or `mouse`, if
#'   there is one. `FALSE` makes every sample a replicate. Any of the subjects
#'   may have several conditions.
#' @param contrast Character vector of two conditions to compare, the reference
#'   first. By default, all are compared at once.
#' @param design A one-sided formula over columns of `x` that describe whole
#'   samples, such as `~ group * time`, in place of `covariates`. For repeated
#'   measures, give `subject` too, or add `(1 | patient)`. A variable that is
#'   also in an interaction is tested by its mean effect over the other one.
#' @param measure String, what to compare:
#'   * `"share"`, the domain's share of the cells;
#'   * `"instances"`, the number of its [domainInstances()] over the area of the
#'     tissue;
#'   * `"size"`, their mean area;
#'   * `"contact"`, for each ordered pair of domains, the length of their border
#'     over the area of the first.
#' @param coords Where the cells are, for measures other than the share; see
#'   [baysc-input].
#' @inheritParams domainInstances
#'
#' @details
#' A subject's samples of one condition count once. Their cells are pooled or,
#' if a covariate tells the samples apart, their shares and covariates are
#' averaged.
#'
#' The logits of the shares are tested with limma's moderated statistic. A
#' sample weighs less if it has few cells, or if its condition varies more than
#' the others. Where the variances clearly differ, a change must also exceed
#' what that alone does to a logit. The comparisons within subjects and between
#' them are made apart, and combined. With two samples a side, a domain that
#' some lack has a p-value of at least 1/8, the chance that they sort so.
#'
#' The other measures are tested one by one in the same designs: sizes on the
#' log scale, and instances and contacts as cube roots. A change must pass both
#' the usual F test and Welch's, which allows for unequal variances, and exceed
#' what those alone do to the mean of a logarithm or a root. It must also be
#' more than the sizes of the sections explain, since a larger section holds a
#' larger piece of whatever its edge cuts. A subject without the domain has no
#' size and no contact, and is left out of those tests.
#'
#' Whole numbers name groups in a column such as `run` or `group`, and are a
#' trend in one such as `day` or `stage`. Under another name, a numbering such
#' as 1, 2, 3 is taken as groups in a covariate, and refused as the condition.
#' In a `design`, `factor(x)` and `as.numeric(x)` settle it.
#'
#' Shares sum to 1, so a domain that grows makes the others shrink. To ask
#' whether those changed among themselves, leave its cells out of `x`. Fit all
#' samples together first.
#'
#' @return `compareConditions()`: a data frame with a row for each domain that
#'   has cells (for sizes, instances), or for each pair that ever touches:
#'   * `domain`, or `from` and `to`;
#'   * `logFC`: log2(mean in `versus` / mean in `reference`). With
#'     covariates it is adjusted for them, by quasi-Poisson regression. With
#'     more than two conditions it is the largest such change, for numbers the
#'     change for each unit, and for an interaction the difference between two
#'     changes. A domain that a sample lacks gets half a cell more in the whole
#'     study, so that its change stays finite;
#'   * `PValue`, and `FDR` by the method of Benjamini and Hochberg;
#'   * `reference` and `versus`, the conditions that the change is from and to,
#'     or NA for a trend;
#'   * `lower` and `upper`, a 95% confidence interval of `logFC`, from the
#'     spread between subjects. It is approximate, and the p-value is the test;
#'   * `share.` and each condition's name: the mean over its subjects of the
#'     domain's share. A trend has one column, `share`. Those of the other
#'     measures start with `mean`.
#'
#'   A row is NA if too few subjects have its domain.
#'
#'   `plotConditions()`: a ggplot object, whose `data` has each dot's `value`. A
#'   bar marks the mean, and a line joins the dots of one subject.
#'
#' @seealso `vignette("cohorts", "BaySC")`; [plotComposition()];
#'   [sampleSummary()] for the values; [baysc-warnings].
#'
#' @examples
#' grows <- function(x, y, sample) x < (sample + 2 * (sample > 3)) / 10
#' spe <- baysc(simulateTissue(cells = 200, pattern = grows, samples = 6))
#' spe$treated <- as.integer(factor(spe$sample_id)) > 3
#' compareConditions(spe, "treated")
#' plotConditions(spe, "treated")
#' compareConditions(spe, "treated", measure = "size")
#' @order 1
#' @export
compareConditions <- function(x, condition, covariates = NULL, subject = NULL,
                              contrast = NULL, sample = NULL, labels = NULL,
                              name = "baysc", design = NULL, measure = "share",
                              coords = NULL, minCells = 10L, BPPARAM = NULL) {
    if (missing(condition)) {
        .abort("'condition' is missing; name the column that holds it.")
    }
    measure <- .checkChoice(measure, "measure", names(.MEASURES))
    cohort <- .readCohort(x, sample, labels, name)
    study <- .readDesign(
        cohort, condition, covariates, subject, design, contrast
    )
    study <- .withContrast(study, contrast)
    shares <- .ratiosOf("share", cohort)
    if (measure == "share") {
        result <- cbind(shares$rows, .compareShares(study, shares$amount))
    } else {
        totals <- .sampleTotals(cohort, name, coords, minCells, BPPARAM)
        ratios <- .requireRatios(.ratiosOf(measure, cohort, totals), measure)
        result <- .compareRatios(study, measure, ratios, totals)
        result <- cbind(ratios$rows, result)
    }
    groups <- study$frame[[study$terms$columns[[1L]]]]
    if (is.factor(groups) && !.warnOfRuns(cohort, groups, study$subject)) {
        .warnOfSwaps(shares$amount, groups)
    }
    result
}

.compareShares <- function(study, counts) {
    if (ncol(counts) < 2L) {
        .abort("All cells are in one domain, so its share cannot differ.")
    }
    study$counts <- counts
    plan <- .planStudy(study)
    means <- .groupMeans(plan, proportions(plan$counts, 1L), "share")
    .describeTest(plan, .testPlan(plan), .foldChanges(plan), means)
}

.describeTest <- function(plan, p, changes, means) {
    data.frame(
        logFC = changes$change, PValue = p, FDR = stats::p.adjust(p, "BH"),
        reference = levels(plan$group)[[1L]],
        versus = .comparedWith(plan, changes$column),
        lower = changes$lower, upper = changes$upper, means,
        row.names = NULL, check.names = FALSE
    )
}

# The condition that each tested 'column' sets against the reference.
.comparedWith <- function(plan, column) {
    values <- plan$columns$tested[, column, drop = FALSE]
    later <- lapply(plan$factors, function(levels) unclass(levels) > 1L)
    later <- Reduce(`&`, later, TRUE)
    held <- rowsum(values[later, , drop = FALSE], plan$group[later]) /
        c(rowsum(values[later, 1L]^0, plan$group[later]))
    rownames(held)[max.col(t(held), "first")]
}
