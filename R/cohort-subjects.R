# The patient or animal of each sample, which is the replicate.

.SUBJECT_COLUMNS <- paste0(
    "(^|[-._ ])(patient|subject|donor|animal|mouse|rat|individual|participant|",
    "case|pt(?=.)|p(?=id))s?[-._ ]?(id|name|no|nr|num|number|code|label|",
    "barcode|identifier)?s?$"
)

# A factor. Without a 'subject', a column that is named like one gives it.
.readSubjects <- function(cohort, subject, study) {
    if (is.null(subject)) {
        .findSubjects(cohort, study)
    } else if (isFALSE(subject)) {
        .asGroups(rownames(cohort$counts))
    } else {
        factor(cohort$describe(subject, "subject"))
    }
}

.findSubjects <- function(cohort, study) {
    tested <- match(study$condition, names(study$samples))
    names <- setdiff(cohort$named(.SUBJECT_COLUMNS), study$columns[tested])
    found <- lapply(stats::setNames(nm = names), function(name) {
        tryCatch(cohort$describe(name, name), bayscError = function(error) {
            .abort(
                .quoted(name), " seems to name the subjects, but some samples ",
                "lack it; fill it in, or give another column or FALSE as ",
                "'subject'."
            )
        })
    })
    # A column 'case' with two values says case or control.
    status <- .matches(names, "case$") & lengths(lapply(found, unique)) <= 2L
    codes <- lapply(found[!status], function(values) .rowCodes(list(values)))
    if (length(unique(codes)) > 1L) {
        .abort(
            "The columns ", .quoted(names(codes)), " group the samples in ",
            "different ways; give the patient or animal as 'subject'."
        )
    }
    if (!length(codes) || !anyDuplicated(codes[[1L]])) {
        return(.asGroups(rownames(cohort$counts)))
    }
    .inform(
        TRUE, "Taking the ", max(codes[[1L]]), " values of ",
        .quoted(names(codes)[[1L]]), " as the replicates; 'subject' sets this."
    )
    .asGroups(as.vector(found[!status][[1L]]))
}

.keepSamples <- function(study, kept) {
    study$frame <- study$frame[kept, , drop = FALSE]
    study$frame[] <- lapply(study$frame, function(values) {
        if (is.factor(values)) droplevels(values) else values
    })
    study$counts <- study$counts[kept, , drop = FALSE]
    study$subject <- study$subject[kept, drop = TRUE]
    study
}

# A subject's samples that the design does not tell apart are one sample.
.poolSubjects <- function(study) {
    key <- .rowCodes(c(study["subject"], study$frame))
    counts <- rowsum(study$counts, key)
    study <- .keepSamples(study, !duplicated(key))
    study$counts <- counts
    study
}
