# What follows a fit reads its object as the fit did.

# The 'arguments' of the one fit of this name, with its 'cells'; or NULL.
.fittedArguments <- function(container, name) {
    fits <- container$stored[.fitEntries(container$stored, name)]
    if (length(fits)) {
        arguments <- attr(fits[[1L]], "details")$arguments
        c(arguments, list(cells = attr(fits[[1L]], "cells")))
    }
}

# 'given', or else what the fit had as that 'argument': columns, if they are
# still there, or a vector, if these are its 'cells'.
.fittedArgument <- function(container, arguments, argument, given = NULL) {
    if (!is.null(given)) {
        return(given)
    }
    if (argument == "batch" && isTRUE(arguments$uncorrected)) {
        return(FALSE)
    }
    vector <- arguments$vectors[[argument]]
    if (!is.null(vector) && !is.null(arguments[["cells"]])) {
        index <- .followCells(arguments[["cells"]], container)
        if (!is.null(index)) {
            return(vector[index])
        }
        .abort(
            "The fit was given '", argument, "' as a vector, but its cells ",
            "cannot be matched with those of 'x'; give '", argument, "' again."
        )
    }
    fitted <- arguments[[argument]]
    known <- names(container$columns)
    if (argument == "coords") {
        known <- c(known, container$dimreds)
    }
    if (all(fitted %in% known)) fitted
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
