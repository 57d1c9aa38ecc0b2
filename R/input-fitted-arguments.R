# What follows a fit reads its object as the fit did.

# The 'arguments' of the one fit of this name, or NULL.
.fittedArguments <- function(container, name) {
    fits <- container$stored[.fitEntries(container$stored, name)]
    if (length(fits)) attr(fits[[1L]], "details")$arguments
}

# 'given', or else the columns that the fit had as that 'argument', if they are
# still there.
.fittedArgument <- function(container, arguments, argument, given = NULL) {
    fitted <- arguments[[argument]]
    known <- names(container$columns)
    if (argument == "coords") {
        known <- c(known, container$dimreds)
    }
    if (!is.null(given)) given else if (all(fitted %in% known)) fitted
}

# 'given', or else the assays that the fit read, if they are still there. An
# embedding stands for the Seurat assay that it was made from.
.fittedAssay <- function(container, arguments, given = NULL) {
    if (!is.null(given) || is.null(container$experiments)) {
        return(given)
    }
    embedded <- !is.null(arguments$dimred) && is.null(arguments$assay)
    if (embedded && !is.null(container$dimredOwner)) {
        owners <- lapply(arguments$dimred, container$dimredOwner)
        return(unique(unname(unlist(owners))))
    }
    # A fit of format 1 has no 'sources'.
    Find(
        function(assay) .holdsAssay(container, assay),
        Filter(length, arguments[c("sources", "assay")])
    )
}

.holdsAssay <- function(container, assay) {
    choices <- tryCatch(
        .chooseModalities(container, assay),
        bayscError = function(error) NULL
    )
    holds <- function(choice) {
        choice$assay %in% container$experiments[[choice$experiment]]$assays()
    }
    length(choices) > 0L && all(vapply(choices, holds, NA))
}
