#' Name and merge domains
#'
#' Gives domains names of your own. Domains that get the same name are merged.
#' Plots, markers, compositions, [domainAffinity()] and
#' [predict()][predict,BayscFit-method] then use the names. Every domain keeps
#' its colour, and a merged one has that of its first part.
#'
#' @param x An object returned by [baysc()] or `predict()`, or a
#'   \linkS4class{BayscFit}.
#' @param names Character vector of new names. If it is named, as in
#'   `c("3" = "tumour")`, its names are the present ones and other domains keep
#'   theirs. Otherwise it has one for every domain, in order.
#' @inheritParams bayscFit
#'
#' @details A merge also lowers the uncertainty of the cells on the former
#'   border: the merged domains no longer count as wrong. In the result of
#'   `predict()`, which holds no fit, the uncertainty stays as it is, and so
#'   does that of the cells that [bayscFiles()] did not sample.
#'
#'   [cutDomains()] still gives numbered cuts of the fitted domains, so
#'   `cutDomains(x, K)` recovers the K domains of the fit.
#'
#' @return `x`, with the new names as the levels of its domain column.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 300, domains = 3), k = 3)
#' spe <- renameDomains(spe, c("1" = "stroma", "2" = "tumour", "3" = "stroma"))
#' table(spe$baysc_domain)
#' @export
renameDomains <- function(x, names, name = "baysc") {
    if (missing(names)) {
        .abort("'names' is missing; give them as in c(\"1\" = \"tumour\").")
    }
    if (methods::is(x, "BayscFit")) {
        fit <- .currentFit(x)
        fit@details$names <- .renamed(.domainNames(fit), names)
        return(fit)
    }
    container <- .container(x)
    result <- .readResult(container, name)
    if (!length(.fitEntries(container$stored, name))) {
        before <- levels(result$domain)
        after <- .renamed(factor(before, before), names)
        return(.storeResult(
            container, name, after[result$domain], result$uncertainty, NULL,
            container$columns[[paste0(name, "_novelty")]],
            .fittedColours(after, .coloursOf(container, name, before))
        ))
    }
    old <- .currentFit(.storedFit(container, name))
    before <- .domainNames(old)
    fitted <- match(levels(result$domain), before)
    if (anyNA(fitted)) {
        .abort(
            "The domain ", .quoted(levels(result$domain)[is.na(fitted)]),
            " of 'x' is not one of its fit's, so the column was changed by ",
            "hand; restore it, or run baysc() again."
        )
    }
    stored <- renameDomains(old, names)
    after <- .domainNames(stored)
    if (nlevels(after) < nlevels(before)) {
        rows <- .viewedCells(bayscFit(container, name), warn = FALSE)
        left <- .uncertaintyOf(stored) / .uncertaintyOf(old)
        merged <- result$uncertainty * replace(left, is.nan(left), 1)[rows]
        result$uncertainty[!is.na(rows)] <- merged[!is.na(rows)]
    }
    domain <- after[fitted[result$domain]]
    .storeResult(container, name, domain, result$uncertainty, stored)
}

# What the draws say of each fitted cell, under the fit's present names.
.uncertaintyOf <- function(fit) {
    names <- as.integer(.domainNames(fit))
    threads <- .checkThreads(NULL)
    .native(if (fit@model == "paper") {
        rust_affinity(fit@draws, names, TRUE, threads)
    } else {
        rust_uncertainty(fit@draws, names, .calibration(), threads)
    })
}

# The factor 'domain' with its levels renamed, and equal ones merged.
.renamed <- function(domain, names) {
    old <- levels(domain)
    names <- .checkNewNames(names)
    from <- base::names(names)
    if (is.null(from) && length(names) != length(old)) {
        .abort(
            "'names' has ", length(names), " names for ", length(old),
            " domains; give one for each, or say which you mean, as in ",
            "c(\"1\" = \"tumour\")."
        )
    }
    if (!all(from %in% old)) {
        .abort(
            "'names' renames ", .quoted(setdiff(from, old)), ", which is not ",
            "a domain. The present name goes on the left; ", .choices(old)
        )
    }
    if (anyDuplicated(from)) {
        .abort(
            "'names' renames ", .quoted(from[duplicated(from)]), " twice; ",
            "give each domain one name."
        )
    }
    new <- replace(old, if (is.null(from)) TRUE else match(from, old), names)
    factor(new, unique(new))[domain]
}

.checkNewNames <- function(names) {
    if (is.factor(names)) {
        names <- stats::setNames(as.character(names), base::names(names))
    }
    if (!is.character(names) || !length(names) || anyNA(names) ||
        !all(nzchar(names))) {
        .abort("'names' must be a character vector without empty names or NA.")
    }
    names
}
