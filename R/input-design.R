# The samples of a cohort, and what is known of each.

# Each cell's sample as a factor, from the fit's choice if there is no other.
.cohortSamples <- function(container, sample, name) {
    arguments <- .fittedArguments(container, name)
    .readSamples(
        container, .fittedArgument(container, arguments, "sample", sample)
    )
}

# One value for each level of 'units', which all its 'cells' must share.
.unitValues <- function(values, units, cells, argument) {
    values <- .blanksAsMissing(values[cells])
    units <- units[cells]
    if (anyNA(values)) {
        .abort(
            "'", argument, "' is missing for cells of ",
            .quoted(unique(units[is.na(values)])), "; label them or remove ",
            "them."
        )
    }
    first <- values[match(seq_len(nlevels(units)), as.integer(units))]
    mixed <- unique(units[values != first[units]])
    if (length(mixed)) {
        .abort(
            "'", argument, "' varies within the sample ", .quoted(mixed),
            ", but must describe whole samples; check it, or give the right ",
            "column as 'sample'."
        )
    }
    if (is.numeric(first)) first else .sortedFactor(first)
}

# Spreadsheets leave an unknown value blank.
.blanksAsMissing <- function(values) {
    if (is.character(values) || is.factor(values)) {
        distinct <- unique(values)
        blank <- distinct[.matches(distinct, "^\\s*$")]
        values[values %in% blank] <- NA
    }
    values
}

# Whether 'values' can name groups of whole 'units', as far as they are known.
.describesUnits <- function(values, units) {
    if (!is.atomic(values) || is.logical(values) || !is.null(dim(values))) {
        return(FALSE)
    }
    known <- !is.na(units) & !is.na(.blanksAsMissing(values))
    units <- as.integer(units)[known]
    any(known) && all(values[known] == values[known][match(units, units)])
}

# Text is sorted as in the C locale, so that the reference is the same anywhere.
.sortedFactor <- function(values) {
    if (is.factor(values)) {
        return(droplevels(values))
    }
    factor(values, sort(unique(values), method = "radix"))
}

# Each cell's 'domain' and its one of the 'samples', the domains' 'counts'
# (samples x domains), the name of the fit's 'batch', a function 'describe' that
# reads a value for each sample, and one that lists such columns as are 'named'
# like a pattern. Samples without a labelled cell are left out.
.readCohort <- function(x, sample, labels, name) {
    container <- .container(x)
    domain <- .readDomains(container, labels, name)
    cells <- which(!is.na(domain))
    if (!length(cells)) {
        .abort("No cell of 'x' has a domain.")
    }
    samples <- .blanksAsMissing(.cohortSamples(container, sample, name))
    used <- .usedGroups(samples, cells, "sample")
    samples <- factor(samples, levels(used))
    list(
        container = container, domain = domain, samples = samples,
        counts = table(sample = used, domain = domain[cells]),
        named = function(pattern, also = NULL) {
            names <- names(container$columns)
            Filter(function(name) {
                values <- container$columns[[name]]
                .describesUnits(S4Vectors::decode(values), samples)
            }, names[.matches(names, pattern) | names %in% also])
        },
        batch = .fittedArguments(container, name)[["batch"]],
        describe = function(column, argument) {
            values <- .readLabels(container, column, argument)
            .unitValues(values, samples, cells, argument)
        }
    )
}
