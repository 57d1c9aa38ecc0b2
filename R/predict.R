#' Label new sections with a fit's domains
#'
#' Gives every cell of other sections one of the domains of a fit, and an
#' uncertainty. The fit does not change.
#'
#' The new sections may have another panel, depth or technology, as when a
#' Visium fit labels Xenium cells. Every modality of the fit is needed, and
#' others are ignored. A supplied embedding must have the fitted one's axes.
#'
#' Features are matched by their names, or by the identifiers and symbols in
#' the `rowData` of either side, and without regard to case if little else
#' matches. Those that are present stand in for the rest. If they show less than
#' 80% of the variation between the fitted regions there is a warning, and below
#' 40% an error; fit again on the shared features then.
#'
#' Each batch is aligned with the fitted cells on the parts that they share, so
#' a section may lack some of the domains. `batch = FALSE`, here or in the fit,
#' aligns nothing. The fit's chains then label the new cells as they labelled
#' its own. A fit of the paper's model predicts from its own embedding and
#' domains.
#'
#' Tissue that is unlike every domain still gets the nearest one, with a high
#' novelty. That compares how well the finest parts of the fit describe the
#' tissue around a cell with how well a dozen regions of its own batch do. RNA
#' and protein are compared on all features, and ATAC and supplied embeddings on
#' the fitted axes. A cell of a type that the fit lacks has 1. An unseen region
#' that lies between fitted ones, as a middle layer does, is often missed, and a
#' batch of nothing but unseen tissue can pass for a large batch effect. To find
#' the new domains, give all sections to [baysc()].
#'
#' @param object An object returned by [baysc()], or its \linkS4class{BayscFit}.
#'   Of an object with several fits, give `bayscFit(x, name)`.
#' @param newdata The sections to label, in any form that [baysc()] takes.
#' @param assay,dimred As in [baysc()]. By default, what the fit was given.
#' @param cellTypes,coords,sample,batch As in [baysc()]. By default, the columns
#'   that were named for the fit if `newdata` has them, and otherwise as in
#'   [baysc()].
#' @param name String, the prefix of the result columns. A fit of this name in
#'   `newdata` is removed, as it would no longer describe them.
#' @inheritParams baysc
#'
#' @return `newdata` with three more columns of cell metadata, or a data frame
#'   of them if it holds plain matrices:
#'   * `baysc_domain`, a factor with the levels of the fit;
#'   * `baysc_uncertainty`, the probability that the cell lies in another of the
#'     fit's domains, as in [baysc()]. It says nothing of tissue that is in none
#'     of them, so look at the novelty too;
#'   * `baysc_novelty`, from 0 to 1. Above 0.5, the tissue is unlike every
#'     domain. It is NA for a fit saved in format 1.
#'
#'   After [set.seed()] the result is the same for any `threads`. A cell without
#'   counts takes its domain from its neighbours.
#'
#' @examples
#' spe <- simulateTissue(cells = 400, domains = 3, samples = 2, batch = 0.3)
#' first <- spe$sample_id == spe$sample_id[[1]]
#' fitted <- baysc(spe[, first])
#' second <- predict(fitted, spe[, !first])
#' table(second$baysc_domain, second$domain)
#' @importFrom stats predict
#' @export
setMethod("predict", "BayscFit", function(object, newdata, ..., assay = NULL,
                                          dimred = NULL, cellTypes = NULL,
                                          coords = NULL, sample = NULL,
                                          batch = NULL, name = "baysc",
                                          threads = NULL, verbose = TRUE) {
    .refuseDots("predict", ...length(), ...names(), sys.function())
    fit <- .currentFit(object)
    if (missing(newdata)) {
        .abort("'newdata' is missing; give the sections to label.")
    }
    .checkString(name, "name")
    .checkFlag(verbose, "verbose")
    given <- list(
        assay = assay, dimred = dimred, coords = coords, sample = sample,
        batch = batch, cellTypes = cellTypes
    )
    container <- .asNewData(.container(newdata))
    threads <- .checkThreads(threads, container$n)
    input <- .readNewInput(container, given, fit@details, threads, verbose)
    labels <- .predictInput(fit, input, threads, verbose)
    .reportNovelty(labels$novelty, name, verbose)
    rows <- .positionsAmong(input$used, input$n)
    .storeResult(
        newdata, name, .domainNames(fit)[labels$domain[rows]],
        labels$uncertainty[rows], NULL, labels$novelty[rows],
        .fittedColours(.domainNames(fit))
    )
})

# Each kind of object that can hold a fit.
#' @rawNamespace S3method(predict, SingleCellExperiment, .predictFromObject)
#' @rawNamespace S3method(predict, Seurat, .predictFromObject)
#' @rawNamespace S3method(predict, data.frame, .predictFromObject)
.predictFromObject <- function(object, ...) {
    stored <- .container(object)$stored
    names <- unique(names(stored)[.fitEntries(stored)])
    if (length(names) > 1L) {
        .abort(
            "'object' holds the fits ", .quoted(names), "; choose one, as in ",
            "predict(bayscFit(object, name), newdata)."
        )
    }
    fit <- .storedFit(object, c(names, "baysc")[[1L]])
    predict(fit, ...)
}

# The readers call the object 'x', which may also be a column's name.
.asNewData <- function(code) {
    tryCatch(code, bayscError = function(error) {
        subject <- "(^|\\b(of|in|which|for|as) )'x'"
        .abort(sub(subject, "\\1'newdata'", conditionMessage(error)))
    })
}

# The linked input, with the fit's arguments as defaults and only its
# modalities.
.readNewInput <- function(container, given, details, threads, verbose) {
    fitted <- details$arguments
    if (is.null(given$assay) && is.null(given$dimred)) {
        given[c("assay", "dimred")] <- fitted[c("assay", "dimred")]
        if (is.null(c(fitted$assay, fitted$dimred))) {
            given["assay"] <- list(.fittedAssay(container, fitted))
        }
    }
    for (argument in c("coords", "sample", "batch", "cellTypes")) {
        given[argument] <- list(
            .fittedArgument(container, fitted, argument, given[[argument]])
        )
    }
    read <- function(sample, verbose = FALSE) {
        input <- .asNewData(.readInput(
            container, given$assay, given$dimred, given$coords, sample,
            given$batch, verbose, given$cellTypes,
            details$modalities$cellTypes$projection$types
        ))
        input$modalities <- .matchModalities(
            input$modalities, details$modalities
        )
        input
    }
    input <- .linkInput(
        container, read(given$sample, verbose), given$sample, read,
        details$field$neighbours, threads, verbose
    )
    if (is.null(given$batch)) {
        input <- .withUnits(input, container, threads, verbose)
    }
    input
}

.matchModalities <- function(modalities, fitted) {
    if (length(modalities) == 1L && length(fitted) == 1L) {
        return(stats::setNames(modalities, names(fitted)))
    }
    absent <- setdiff(names(fitted), names(modalities))
    if (length(absent)) {
        .abort(
            "'newdata' lacks the fit's modality ", .quoted(absent), "; name ",
            "it in 'assay', 'dimred' or 'cellTypes', or fit again with only ",
            "the modalities that both have."
        )
    }
    modalities[names(fitted)]
}

.reportNovelty <- function(novelty, name, verbose) {
    column <- .quoted(paste0(name, "_novelty"))
    if (anyNA(novelty)) {
        return(.inform(
            verbose, "The fit was saved in format 1, which keeps too little ",
            "to tell unseen tissue, so ", column, " is NA; fit again for it."
        ))
    }
    share <- mean(novelty > 0.5)
    .inform(
        verbose && share >= 0.02, round(100 * share), "% of the cells lie in ",
        "tissue unlike every fitted domain; see ", column, "."
    )
}
