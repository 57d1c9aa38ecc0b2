# The arguments that baysc() and bayscTune() share.

# A label takes one byte.
.MOST_DOMAINS <- 255L

# Every two chains are compared.
.MOST_CHAINS <- 384L

# Arguments after '...' are never matched in part, so they land here.
.refuseDots <- function(caller, count, given, definition = caller) {
    if (!count) {
        return(invisible())
    }
    given <- given[!is.na(given) & nzchar(given)]
    if (!length(given)) {
        .abort(
            caller, "() got an argument without a name; name it, as in ",
            "'k = 7'."
        )
    }
    known <- setdiff(names(formals(definition)), "...")
    .abort(
        caller, "() has no argument ", .quoted(given[[1L]]), "; ",
        .suggestName(given[[1L]], known, paste0("see ?", caller, "."))
    )
}

.suggestName <- function(name, known, otherwise) {
    distance <- utils::adist(name, known, ignore.case = TRUE)[1L, ]
    distance[startsWith(known, name)] <- 0
    if (min(distance) > min(2L, nchar(name) %/% 2L)) {
        return(otherwise)
    }
    paste0("did you mean ", .quoted(known[[which.min(distance)]]), "?")
}

.readOptions <- function(model, k, resolution, scale, chains, control,
                         threads, BPPARAM, verbose, cells = 0L) {
    .checkBackEnd(BPPARAM)
    model <- .checkChoice(model, "model", names(.models()))
    resolution <- .checkPositive(resolution, "resolution")
    scale <- .checkPositive(scale, "scale")
    if (model == "paper" && scale != 1) {
        .abort("The paper's model has no 'scale'; give it a 'radius' instead.")
    }
    if (!is.null(k)) {
        k <- .checkCount(k, "k", most = .MOST_DOMAINS)
        if (resolution != 1) {
            .abort("'k' fixes the number of domains; leave 'resolution' out.")
        }
    }
    list(
        model = model, k = k, resolution = resolution,
        scale = scale,
        chains = if (!is.null(chains)) {
            .checkCount(chains, "chains", most = .MOST_CHAINS)
        },
        control = .models()[[model]]$control(control),
        threads = .checkThreads(threads, cells), BPPARAM = BPPARAM,
        verbose = .checkFlag(verbose, "verbose"), tuning = FALSE,
        progress = .progressBar(verbose, if (cells > .MANY_CELLS) 0 else 3)
    )
}

.checkBackEnd <- function(BPPARAM) {
    # Constructing a back end can draw random numbers.
    .keepingSeed(force(BPPARAM))
    if (!is.null(BPPARAM) && !methods::is(BPPARAM, "BiocParallelParam")) {
        .abort(
            "'BPPARAM' must be NULL or a BiocParallel back end, such as ",
            "BiocParallel::SnowParam()."
        )
    }
}

.withSmoothing <- function(options, lambda, radius) {
    if (!is.null(lambda)) {
        options$lambda <- .checkPositive(lambda, "lambda", zero = TRUE)
    }
    if (!is.null(radius)) {
        options$radius <- .checkPositive(radius, "radius")
    }
    options
}

# The 'defaults' of a model, with the user's changes. Values are not checked.
.mergeControl <- function(control, defaults) {
    given <- names(control)
    named <- length(given) == length(control) && !anyNA(given) &&
        all(nzchar(given)) && !anyDuplicated(given)
    if (!is.list(control) || !named) {
        .abort(
            "'control' must be a list with a different name for each ",
            "element, as in list(sweeps = 100)."
        )
    }
    unknown <- setdiff(given, names(defaults))
    if (length(unknown)) {
        choices <- paste0("choose from ", .quoted(names(defaults), Inf), ".")
        .abort(
            "'control' has no setting ", .quoted(unknown[[1L]]), " for this ",
            "model; ", .suggestName(unknown[[1L]], names(defaults), choices)
        )
    }
    defaults[given] <- control
    defaults
}

# One whole number in 'control'. If 'optional', it may be NULL.
.controlCount <- function(control, name, ..., optional = FALSE) {
    if (!optional || !is.null(control[[name]])) {
        .checkCount(control[[name]], paste0("control$", name), ...)
    }
}

# One weight for each modality, in their order.
.checkWeights <- function(weights, input) {
    modalities <- names(input$modalities)
    if (!is.numeric(weights) || !all(is.finite(weights) & weights >= 0) ||
        !any(weights > 0)) {
        .abort("'weights' must be finite numbers of 0 or more, not all 0.")
    }
    if (is.null(names(weights)) && length(modalities) == 1L) {
        names(weights) <- rep(modalities, length(weights))
    }
    if (length(weights) != length(modalities) ||
        !setequal(names(weights), modalities)) {
        .abort(
            "'weights' must have one value named after each modality: ",
            .quoted(modalities, Inf), "."
        )
    }
    stats::setNames(as.numeric(weights[modalities]), modalities)
}
