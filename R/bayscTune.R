#' Compare smoothing settings and modality weights
#'
#' Fits the model at every combination of the given values, from one embedding
#' and the same random starts, and reports the modified deviance information
#' criterion of each. Lower is better.
#'
#' @inheritParams baysc
#' @param lambda Numeric vector of rewards for neighbours in one domain.
#' @param radius Numeric vector of neighbourhood radii, in the units of the
#'   coordinates.
#' @param weights List of numeric vectors named by modality, or a data frame or
#'   matrix with a column for each modality: one set of weights to try in each
#'   element or row.
#'
#' @details For the default model, the default values of `lambda` are 0 and a
#' half, one and two times the one that [baysc()] would use, on the automatic
#' graph. [baysc()] does not choose among them by mDIC, which favours too little
#' smoothing.
#'
#' For the paper's model, the default radii are 1.5 and 2.3 times the typical
#' distance to the nearest cell on a lattice, and 3.2 and 4.5 times for
#' scattered cells. With \eqn{n} cells of \eqn{c} neighbours, the default values
#' of `lambda` are 0 and, in units of \eqn{n / c} times the sum of the weights,
#' 1.1 to 2 on a lattice and 0.6 to 1 otherwise. [baysc()] takes the row with
#' the lowest `criterion`: mDIC on the scale of one cell, plus the deviance of
#' the field's pseudo-likelihood. It is infinite where `lambda` has merged a
#' patterned tissue into one domain.
#'
#' With `control = list(sampler = "published")` the grid is the paper's, from 0
#' to three quarters of \eqn{k / c} for \eqn{k} starting domains, and the
#' `criterion` is mDIC.
#'
#' The deviance depends on the weights, so mDIC compares only rows that share
#' them. Across weights, read `k`, `agreement` and the partitions.
#'
#' @return A data frame with a row for each combination: `lambda`, `radius`, the
#'   number of domains `k`, `mDIC`, its effective number of parameters `pD`, the
#'   mean adjusted Rand index between chains `agreement` and, with several
#'   modalities, a column `weight_<modality>` for each. The paper's model adds
#'   its `criterion`. The attribute `domains` is an integer matrix of the
#'   partitions, with a row for each cell and a column for each combination.
#'
#'   After the same [set.seed()], [baysc()] with the values of a row gives that
#'   row's fit.
#'
#' @seealso [mDIC()] for the criterion.
#'
#' @examples
#' spe <- simulateTissue(cells = 200, domains = 3, modalities = c("RNA", "ADT"))
#' bayscTune(spe)
#' bayscTune(spe, lambda = c(0, 5, 20), model = "paper", chains = 2)
#'
#' # Sensitivity to the ratio of the weights.
#' ratios <- data.frame(RNA = c(0.5, 1, 1.5), ADT = c(1.5, 1, 0.5))
#' bayscTune(spe, lambda = 0.3, weights = ratios)
#' @export
bayscTune <- function(x, lambda = NULL, radius = NULL, ...,
                      model = c("adaptive", "paper"), assay = NULL,
                      dimred = NULL, cellTypes = NULL, coords = NULL,
                      sample = NULL, batch = NULL, weights = NULL, k = NULL,
                      resolution = 1, scale = 1, chains = NULL,
                      control = list(), threads = NULL, BPPARAM = NULL,
                      verbose = TRUE) {
    .refuseDots("bayscTune", ...length(), ...names())
    container <- .container(x)
    options <- .readOptions(
        model, k, resolution, scale, chains, control, threads, BPPARAM,
        verbose, container$n
    )
    options$tuning <- TRUE
    options$lambda <- .checkGrid(lambda, "lambda", zero = TRUE)
    options$radius <- .checkGrid(radius, "radius", zero = FALSE)
    read <- function(sample, verbose = FALSE) {
        .readInput(
            container, assay, dimred, coords, sample, batch, verbose, cellTypes
        )
    }
    input <- read(sample, verbose)
    options$weights <- .checkWeightGrid(weights, input)

    grid <- .withProgress(options$progress, {
        input <- .linkInput(
            container, input, sample, read, .NEIGHBOURS[[options$model]],
            options$threads, verbose
        )
        input <- .withOriginals(input, verbose)
        if (is.null(batch)) {
            input <- .withUnits(input, container, options$threads, verbose)
        }
        .fitGrid(input, options)
    })
    domains <- do.call(cbind, lapply(grid$runs, `[[`, "domain"))
    at <- grid$prepared$tasks[[1L]]$at
    rows <- .positionsAmong(input$used[if (is.null(at)) TRUE else at], input$n)
    structure(grid$table, domains = domains[rows, , drop = FALSE])
}

.checkGrid <- function(x, name, zero) {
    if (is.null(x)) {
        return(NULL)
    }
    valid <- is.numeric(x) && all(is.finite(x) & (x > 0 | (zero & x == 0)))
    if (!valid || !length(x)) {
        .abort(
            "'", name, "' must be finite numbers ",
            if (zero) "of 0 or more" else "above 0", ", or NULL."
        )
    }
    unique(as.numeric(x))
}

.checkWeightGrid <- function(weights, input) {
    if (is.null(weights)) {
        return(NULL)
    }
    if (is.data.frame(weights) || is.matrix(weights)) {
        weights <- lapply(asplit(as.matrix(weights), 1L), c)
    }
    if (!is.list(weights) || !length(weights)) {
        weights <- list(weights)
    }
    unname(lapply(weights, .checkWeights, input))
}
