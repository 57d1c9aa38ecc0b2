#' A fitted model
#'
#' What [baysc()] keeps besides its two columns: the settings, the draws in a
#' compact form, and summaries of the chains. It is plain data, so it survives
#' [saveRDS()] and can be sent to workers. Get it with [bayscFit()], and read it
#' with the accessors rather than through its slots.
#'
#' @param object A `BayscFit`.
#'
#' @return `show()` prints a summary and returns `NULL` invisibly.
#'
#' @seealso [domainAffinity()] and [coMembership()] for cells;
#'   [modalityWeights()] and [modalitySupport()] for modalities; [chainTrace()]
#'   and [chainAgreement()] for chains; [mDIC()]; [batchEffects()];
#'   [cutDomains()] for other numbers of domains;
#'   [predict()][predict,BayscFit-method] for new sections.
#'
#' @examples
#' spe <- simulateTissue(cells = 200, domains = 3)
#' bayscFit(baysc(spe, k = 3))
#' @importFrom methods new setClass setMethod show
#' @exportClass BayscFit
#' @name BayscFit-class
setClass("BayscFit", slots = c(
    version = "integer",
    model = "character",
    # The chosen lambda and radius, k, resolution and the model's controls.
    settings = "list",
    # What identifies the cells of the fitted object, and which were clustered.
    cells = "list",
    used = "integer",
    # The cells that accessors report, as indices into the fitted object.
    view = "integer",
    viewNames = "character",
    sizes = "integer",
    draws = "list",
    trace = "data.frame",
    agreement = "matrix",
    weights = "numeric",
    support = "matrix",
    criterion = "numeric",
    # The 'model' with its 'frame' and 'field', the 'hierarchy', 'levels' and
    # 'borders'; for each modality, what new cells are compared with and
    # the record of its 'batches'; the 'arguments' that chose the input; and
    # any 'names' that the user gave the domains, and how many cells they
    # 'marked'; for bayscFiles(), the number of 'files' and their cells; and
    # the 'release' that made it.
    details = "list"
))

# The fit of a 'task' of what was 'prepared', from its finished 'run'.
.newFit <- function(input, options, prepared, task, run) {
    embedded <- prepared$embedded
    leaves <- as.integer(run$details$hierarchy$leaves)
    modalities <- lapply(embedded, function(modality) {
        # Of cells from files, only some come with their counts.
        counted <- modality$origin$counted
        reference <- if (is.null(counted)) {
            .noveltyReference(
                modality$origin, input, run$domain, leaves, options$threads
            )
        } else {
            .noveltyReference(
                counted$origin, counted$input, run$domain[counted$at],
                leaves[counted$at], options$threads
            )
        }
        c(modality$kept, list(reference = reference))
    })
    new("BayscFit",
        version = .FIT_VERSION, model = options$model,
        settings = c(
            task[c("lambda", "radius")],
            options[c("k", "resolution", "scale")],
            task$settings[names(options$control)]
        ),
        cells = input$cells, used = input$used, view = seq_len(input$n),
        sizes = tabulate(run$domain), draws = run$draws, trace = run$trace,
        agreement = run$agreement, weights = task$weights,
        support = .modalitySupport(prepared, task$weights, run$domain),
        criterion = run$criterion,
        details = c(run$details, input["arguments"], list(
            release = unname(getNamespaceVersion("BaySC")),
            modalities = modalities, batches = lapply(embedded, `[[`, "batches")
        ))
    )
}

# For each fitted domain, the one that it is reported as: a factor.
.domainNames <- function(fit) {
    names <- fit@details$names
    if (is.null(names)) factor(seq_along(fit@sizes)) else names
}

.describeSmoothing <- function(fit) {
    radius <- fit@settings$radius
    paste0(
        "lambda ", format(fit@settings$lambda, digits = 3L),
        if (!is.na(radius)) paste(" and radius", format(radius, digits = 3L))
    )
}

#' @rdname BayscFit-class
#' @export
setMethod("show", "BayscFit", function(object) {
    fit <- .currentFit(object)
    kept <- fit@trace$k[fit@trace$kept]
    agreement <- .meanAgreement(fit@agreement)
    sizes <- c(utils::head(fit@sizes, 10L), if (length(fit@sizes) > 10L) "...")
    weights <- paste0(names(fit@weights), " (", signif(fit@weights, 2L), ")")
    spread <- paste(paste(unique(range(kept)), collapse = " to "), "in draws")
    writeLines(c(
        paste0(
            "BayscFit: ", fit@model, " model on ", .count(length(fit@used)),
            " cells", if (!is.null(fit@details$files)) {
                paste(
                    " of", .count(fit@details$files$cells), "in",
                    .count(fit@details$files$count), "files"
                )
            }
        ),
        paste0(
            "domains: ", length(fit@sizes), " (",
            if (is.null(fit@settings[["k"]])) spread else "given", ")"
        ),
        paste("sizes:", paste(sizes, collapse = " ")),
        if (!is.null(fit@details$names)) {
            paste("names:", toString(fit@details$names, width = 70L))
        },
        if (!is.null(fit@details$marked)) {
            paste("marked cells:", .count(fit@details$marked))
        },
        paste("modalities (weights):", toString(weights)),
        .describeBatches(fit@details$batches),
        paste("smoothing:", .describeSmoothing(fit)),
        paste0(
            "chains: ", nrow(fit@agreement), ", with ", length(kept), " draws",
            if (!is.na(agreement)) paste(" and mean ARI", round(agreement, 2L))
        )
    ))
    invisible()
})
