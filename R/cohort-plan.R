# Chooses the samples and the strata that answer the question, or refuses it.

# The 'study' with its tested 'terms', and with the 'contrast' as the first two
# levels of its condition.
.withContrast <- function(study, contrast) {
    study$terms <- .testedTerms(study)
    for (condition in study$frame[study$terms$columns]) {
        if (NROW(unique(condition)) < 2L) {
            .abort(
                "'condition' is the same in all ", NROW(condition),
                " samples; give one that differs, or the column of samples as ",
                "'sample'."
            )
        }
    }
    if (!is.null(contrast)) {
        column <- study$terms$columns[[1L]]
        condition <- study$frame[[column]]
        contrast <- .checkContrast(contrast, condition)
        study$frame[[column]] <- factor(condition, union(contrast, condition))
        study$contrasted <- TRUE
    }
    study
}

.checkContrast <- function(contrast, condition) {
    contrast <- as.character(contrast)
    known <- as.character(unique(condition))
    if (length(contrast) != 2L || anyDuplicated(contrast) ||
        !all(contrast %in% known)) {
        .abort(
            "'contrast' must be two different conditions, the reference ",
            "first; ", .choices(known)
        )
    }
    contrast
}

.planStudy <- function(study) {
    study <- .poolSubjects(study)
    condition <- study$frame[[study$terms$columns[[1L]]]]
    compared <- if (isTRUE(study$contrasted)) {
        as.integer(condition) <= 2L
    } else {
        !logical(NROW(condition))
    }
    if (is.factor(condition)) {
        once <- !duplicated(.rowCodes(list(study$subject, condition)))
        .requireReplicates(condition[compared & once, drop = TRUE])
    }
    # Other conditions may vary otherwise, and are used only if they must be.
    plan <- .planTest(.keepSamples(study, compared))
    if (!length(plan$strata)) {
        plan <- .planTest(study)
    }
    if (!length(plan$strata)) {
        .refuseDesign(plan)
    }
    .inform(
        study$terms$averaged, "Testing the mean effect of 'condition'. To ",
        "test an interaction, name it, as in condition = \"group:time\"."
    )
    plan
}

# The 'strata' that can test the study, its 'columns', the tested 'factors', and
# each sample's 'group' among them, 'subject', and weight within its unit.
.planTest <- function(study) {
    columns <- .designColumns(study)
    factors <- Filter(is.factor, as.list(study$frame[study$terms$columns]))
    group <- if (length(factors)) {
        interaction(factors, sep = ":", drop = TRUE, lex.order = TRUE)
    } else {
        .coded(rep(1L, nrow(study$frame)), NA_character_)
    }
    unit <- .rowCodes(list(study$subject, columns$term))
    weights <- 1 / tabulate(unit)[unit]
    strata <- .strataOf(study$subject, unit, weights, columns, unclass(group))
    informed <- Filter(function(stratum) length(stratum$tested), strata)
    list(
        strata = Filter(function(stratum) stratum$df > 0L, informed),
        confounded = !length(informed), columns = columns, factors = factors,
        counts = study$counts, group = group, subject = study$subject,
        weights = weights, units = max(unit)
    )
}

.testPlan <- function(plan) {
    scale <- .shareScale(plan$counts, as.integer(plan$group))
    shares <- proportions(plan$counts, 1L)
    patchy <- colMeans(shares) > 0.02 & apply(shares, 2L, min) < 0.001
    unname(pmax(.testStrata(scale, plan$strata)$p, .leastPValues(patchy, plan)))
}

.requireReplicates <- function(condition) {
    few <- names(which(table(condition) < 2L))
    if (length(few)) {
        .abort(
            "The condition ", .quoted(few), " has only one sample or subject, ",
            "and neither cells nor sections are replicates; a test needs two ",
            "values of 'subject' in each condition, and three or more are ",
            "better. A 'contrast' can compare two other conditions."
        )
    }
}

.refuseDesign <- function(plan) {
    if (plan$confounded) {
        .abort(
            "'condition' is confounded with 'covariates' or another term of ",
            "the design, so its effect cannot be told from theirs; leave that ",
            "one out. Patients belong in 'subject' alone."
        )
    }
    .abort(
        "There are too few samples or subjects, ", plan$units, ", for this ",
        "design; add some, or drop 'covariates' or terms of 'design'."
    )
}
