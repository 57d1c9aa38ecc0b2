# From what the user says of the samples to the columns that are tested.

.RUN_COLUMNS <- "(^|[._ ])(run|batch|slide|plate|lane|chip|tma)([._ ]|id$|$)"
.GROUP_COLUMNS <- paste0(
    .RUN_COLUMNS, "|(^|[._ ])(group|condition|arm|cluster|class|cohort|site|",
    "region|centre|center|treatment|status|diagnosis|(geno|sub)?type)([._ ]|$)"
)
.ORDERED_COLUMNS <- paste0(
    "time|(^|[._ ])(hour|day|week|month|year|age|visit|dose|stage|grade|",
    "score|level|passage|severity)s?([._ ]|$)"
)

# The model 'frame' of the samples, the variables of it that make the
# 'condition', and each sample's 'subject'.
.readDesign <- function(cohort, condition, covariates, subject, design,
                        contrast) {
    study <- if (is.null(design)) {
        .readColumns(cohort, condition, covariates)
    } else {
        .readFormula(cohort, condition, covariates, design)
    }
    if (!is.null(subject) && length(setdiff(study$subject, subject))) {
        .abort("'design' and 'subject' both give subjects; keep one.")
    }
    subject <- if (is.null(subject)) study$subject else subject
    list(
        frame = .modelFrame(study, !is.null(contrast)),
        condition = study$condition,
        subject = .readSubjects(cohort, subject, study)
    )
}

# The 'samples' as a data frame with the user's names for its 'columns', the
# 'formula' over them, and the 'condition' as the names of some of them.
.readColumns <- function(cohort, condition, covariates) {
    samples <- data.frame(condition = cohort$describe(condition, "condition"))
    if (!is.null(covariates)) {
        covariates <- unique(.checkNames(covariates, "covariates"))
        samples[paste0("covariate", seq_along(covariates))] <-
            lapply(covariates, cohort$describe, "covariates")
    }
    list(
        samples = samples, formula = stats::reformulate(names(samples)),
        condition = "condition",
        columns = c(c(.columnName(condition), "")[[1L]], covariates)
    )
}

.readFormula <- function(cohort, condition, covariates, design) {
    terms <- if (inherits(design, "formula") && length(design) == 2L) {
        tryCatch(labels(stats::terms(design)), error = function(error) NULL)
    }
    if (!length(terms) || !is.null(covariates)) {
        .abort(
            "'design' must be a formula such as ~ group * time, which holds ",
            "any covariates too."
        )
    }
    random <- grepl("|", terms, fixed = TRUE)
    columns <- all.vars(str2expression(terms[!random]))
    tested <- .columnName(condition)
    if (length(tested) && !tested %in% columns) {
        tested <- trimws(strsplit(tested, ":", fixed = TRUE)[[1L]])
    }
    if (!length(tested) || !all(tested %in% columns)) {
        .abort(
            "With 'design', 'condition' must name the term to test, such as ",
            "\"group\" or \"group:time\"; ", .choices(terms[!random])
        )
    }
    samples <- lapply(stats::setNames(nm = columns), cohort$describe, "design")
    list(
        samples = list2DF(samples), condition = tested, columns = columns,
        formula = stats::reformulate(terms[!random], env = environment(design)),
        subject = .randomSubject(terms[random])
    )
}

.randomSubject <- function(terms) {
    subject <- all.vars(str2expression(terms))
    if (length(subject) > 1L || !all(startsWith(terms, "1 |"))) {
        .abort("'design' can have one random term, as in (1 | patient).")
    }
    if (length(subject)) subject
}

# Calls such as relevel() are evaluated once, so all that follows sees the same
# levels. A column within a call is as the user wants it.
.modelFrame <- function(study, contrasted) {
    frame <- tryCatch(
        stats::model.frame(study$formula, study$samples, na.action = NULL),
        error = function(error) {
            .abort("'design' fails: ", conditionMessage(error))
        }
    )
    variables <- as.list(attr(stats::terms(frame), "variables"))[-1L]
    column <- match(as.character(variables), names(study$samples))
    frame[] <- Map(function(values, at) {
        tested <- names(study$samples)[at] %in% study$condition
        named <- !is.numeric(values) || (tested && contrasted) ||
            (!is.na(at) && .namesGroups(values, study$columns[[at]], tested))
        if (named) .sortedFactor(values) else values
    }, frame, column)
    frame
}

# Whether whole numbers that repeat stand for groups, and not for a quantity.
.namesGroups <- function(values, name, tested) {
    distinct <- unique(values)
    if (!anyDuplicated(values) || any(distinct != round(distinct))) {
        return(FALSE)
    }
    if (.matches(name, .ORDERED_COLUMNS)) {
        return(FALSE)
    }
    if (.matches(name, paste0(.GROUP_COLUMNS, "|", .SUBJECT_COLUMNS))) {
        return(TRUE)
    }
    few <- length(distinct) %in% 3:8 && all(distinct %in% 0:length(distinct))
    if (few && tested) {
        .abort(
            "The numbers in 'condition' may name groups or measure something; ",
            "make it a factor or, for a trend in a column x, give ",
            "design = ~ as.numeric(x)."
        )
    }
    # A covariate's groups take out any trend too.
    few
}

# A number for each different row of some columns, which may be matrices.
.rowCodes <- function(columns) {
    columns <- as.list(as.data.frame(unname(columns)))
    key <- do.call(paste, unname(lapply(columns, function(x) match(x, x))))
    match(key, unique(key))
}

# The terms of the 'study' that are 'tested', the 'columns' of its frame that
# they are made of, and whether they are 'averaged' over an interaction.
.testedTerms <- function(study) {
    terms <- stats::terms(study$frame)
    variables <- lapply(str2expression(labels(terms)), all.vars)
    holding <- which(vapply(variables, function(names) {
        all(study$condition %in% names)
    }, NA))
    if (!length(holding)) {
        .abort(
            "'design' has no term ",
            .quoted(paste(study$condition, collapse = ":")), "."
        )
    }
    sizes <- lengths(variables[holding])
    tested <- holding[sizes == min(sizes)]
    factors <- attr(terms, "factors")[, tested, drop = FALSE]
    columns <- which(rowSums(factors) > 0)
    first <- vapply(
        as.list(attr(terms, "variables"))[-1L][columns],
        function(variable) min(match(all.vars(variable), study$condition, 99L)),
        1
    )
    list(
        tested = tested, columns = unname(columns[order(first)]),
        averaged = length(holding) > length(tested)
    )
}

# The model matrix as its 'tested' columns and the 'others'. All are centred, so
# that an effect which is also in an interaction is the mean over the other
# variable. A term for the subjects has no columns, and makes them 'fixed'.
.designColumns <- function(study) {
    frame <- study$frame
    frame[] <- lapply(frame, function(values) {
        if (nlevels(values) > 1L) {
            coding <- stats::contr.treatment(levels(values))
            stats::contrasts(values) <- scale(coding, scale = FALSE)
            return(values)
        }
        if (is.matrix(values)) values else c(
            scale(unclass(values), scale = FALSE)
        )
    })
    all <- stats::model.matrix(stats::terms(frame), frame)
    if (!all(is.finite(all))) {
        .abort("The design has infinite or missing values; check its columns.")
    }
    bySubject <- vapply(frame, function(values) {
        is.factor(values) &&
            identical(.rowCodes(list(values)), .rowCodes(study["subject"]))
    }, NA)
    factors <- attr(stats::terms(frame), "factors")
    fixed <- setdiff(
        which(colSums(factors[!bySubject, , drop = FALSE]) == 0L),
        study$terms$tested
    )
    term <- attr(all, "assign")
    tested <- whole <- term %in% study$terms$tested
    if (isTRUE(study$contrasted) && length(study$terms$columns) == 1L) {
        tested[which(tested)[-1L]] <- FALSE
    }
    list(
        tested = all[, tested, drop = FALSE], term = all[, whole, drop = FALSE],
        others = all[, !tested & !term %in% fixed, drop = FALSE],
        fixed = length(fixed) > 0L
    )
}
