# Checks of scalar arguments. Each returns the value in its canonical type.

.isNumber <- function(x) {
    is.numeric(x) && length(x) == 1L && is.finite(x)
}

.checkFlag <- function(x, name) {
    if (!rlang::is_bool(x)) {
        .abort("'", name, "' must be TRUE or FALSE.")
    }
    x
}

.checkString <- function(x, name) {
    if (!rlang::is_string(x) || !nzchar(x)) {
        .abort("'", name, "' must be one non-empty string.")
    }
    x
}

.checkChoice <- function(x, name, choices) {
    if (identical(x, choices)) {
        return(choices[[1L]])
    }
    if (!.checkString(x, name) %in% choices) {
        .abort(
            "'", name, "' must be one of ", .quoted(choices, Inf),
            ", not ", .quoted(x), "."
        )
    }
    x
}

.checkCount <- function(x, name, least = 1L, most = .Machine$integer.max) {
    if (!.isNumber(x) || !rlang::is_integerish(x) || x < least || x > most) {
        .abort(
            "'", name, "' must be one whole number from ", .count(least),
            " to ", .count(most), "."
        )
    }
    as.integer(x)
}

.checkPositive <- function(x, name, zero = FALSE) {
    if (!.isNumber(x) || x < 0 || (x == 0 && !zero)) {
        .abort(
            "'", name, "' must be one finite number ",
            if (zero) "of 0 or more." else "above 0."
        )
    }
    as.numeric(x)
}

.requirePackages <- function(packages, purpose) {
    missing <- packages[!vapply(packages, requireNamespace, NA, quietly = TRUE)]
    if (length(missing)) {
        .abort(
            purpose, " needs the package ", .quoted(missing), "; install it."
        )
    }
}
