# Random shapes and values give a valid result or one of the package's errors.
# Set BAYSC_TRIALS to search further.

oneOf <- function(...) {
    # Only the chosen argument is evaluated.
    ...elt(sample.int(...length(), 1L))
}

mostly <- function(usual, ...) {
    if (runif(1L) < 0.8) usual else oneOf(...)
}

randomValues <- function(rows, n) {
    means <- matrix(rexp(3L * rows), rows)[, sort(sample(3L, n, TRUE))]
    values <- matrix(rpois(rows * n, oneOf(0.05, 2, 50) * means), rows)
    at <- sample.int(n, oneOf(1L, ceiling(n / 2), n))
    values[, at] <- mostly(
        values[, at], 0, 7, values[, 1L], values[, at] * 1e30, -1, NA, Inf
    )
    scale <- mostly(1, 0.37, 1e-20, 1e20, 1e-300, 1e300)
    structure(values * scale, dimnames = list(
        mostly(paste0("g", seq_len(rows)), NULL, rep("%s", rows)), NULL
    ))
}

randomCoordinates <- function(n) {
    index <- seq_len(n)
    coords <- oneOf(
        cbind(runif(n), runif(n)), cbind(index %% 7L, index %/% 7L),
        cbind(index, 0), cbind(index, index, runif(n)),
        cbind(index %% 2L, index %% 3L), cbind(2^pmin(index, 60L), rnorm(n))
    )
    coords[sample.int(n, 1L), ] <- mostly(coords[1L, ], NA, Inf, 1e15)
    unname(coords * mostly(1, 0, 1e-200, 1e200) + mostly(0, 1e8))
}

randomGroups <- function(n) {
    mostly(NULL, sample(2L, n, TRUE), sort(sample(5L, n, TRUE)), seq_len(n))
}

randomInput <- function() {
    n <- mostly(oneOf(12L, 30L, 80L, 200L), 2L, 10L)
    values <- function() randomValues(mostly(oneOf(5L, 40L), 1L, 2L), n)
    embedded <- function() {
        SingleCellExperiment::SingleCellExperiment(
            list(counts = values()),
            reducedDims = list(a = t(values()))
        )
    }
    coords <- randomCoordinates(n)
    input <- oneOf(
        list(values()), list(Matrix::Matrix(values(), sparse = TRUE)),
        list(values(), assay = "logcounts"),
        list(list(RNA = values(), ADT = values())), list(list(ATAC = values())),
        list(embedded(), dimred = "a"),
        list(SpatialExperiment::SpatialExperiment(list(counts = values())))
    )
    groups <- list(sample = randomGroups(n), batch = randomGroups(n))
    c(input, list(coords = coords, verbose = FALSE), groups)
}

randomSettings <- function(modalities) {
    k <- mostly(NULL, 1L, 2L, 9L, 30L, 255L)
    extreme <- function(usual) mostly(usual, 0.1, 5, 1e-300, 1e-8, 1e8, 1e300)
    weight <- function(modality) extreme(oneOf(0, 1, 1))
    list(
        model = oneOf("adaptive", "adaptive", "paper"), k = k,
        resolution = if (is.null(k)) extreme(1) else 1,
        lambda = mostly(extreme(NULL), 0), radius = mostly(NULL, extreme(1.5)),
        weights = if (length(modalities)) {
            oneOf(NULL, vapply(modalities, weight, 1))
        },
        chains = oneOf(1L, 2L), control = list(sweeps = oneOf(1L, 4L))
    )
}

isValid <- function(result, n) {
    domain <- result$baysc_domain
    doubt <- result$baysc_uncertainty
    all(
        is.factor(domain), length(domain) == n, sum(!is.na(domain)) >= 10L,
        identical(levels(domain), as.character(seq_len(nlevels(domain)))),
        identical(is.na(domain), is.na(doubt)),
        doubt[!is.na(doubt)] >= 0, doubt[!is.na(doubt)] <= 1
    )
}

# Those that have data in all of the matrices of 'x'.
filledCells <- function(x) {
    if (methods::is(x, "SingleCellExperiment")) {
        embeddings <- lapply(SingleCellExperiment::reducedDims(x), t)
        x <- c(embeddings, list(SummarizedExperiment::assay(x)))
    }
    Reduce(`&`, lapply(if (is.list(x)) x else list(x), function(values) {
        Matrix::colSums(values != 0, na.rm = TRUE) > 0
    }))
}

# "fitted", "refused", or what went wrong.
runTrial <- function() {
    input <- randomInput()
    settings <- randomSettings(if (is.list(input[[1L]])) names(input[[1L]]))
    refusable <- function(call) {
        tryCatch(
            suppressWarnings(call, classes = "bayscWarning"),
            bayscError = function(error) NULL
        )
    }
    result <- refusable(do.call(baysc, c(input, settings)))
    if (is.null(result)) {
        return("refused")
    }
    fit <- bayscFit(result)
    predicted <- refusable(do.call(predict, c(list(fit), input)))
    found <- nlevels(result$baysc_domain)
    filled <- filledCells(input[[1L]]) & !is.na(result$baysc_domain)
    finer <- max(found, min(found + 3L, sum(filled), 255L))
    stopifnot(
        isValid(result, nrow(input$coords)), table(result$baysc_domain) > 0L,
        is.null(settings$k) || found == settings$k,
        identical(cutDomains(fit, found), result$baysc_domain),
        table(cutDomains(fit, finer)) > 0L, is.finite(modalitySupport(fit)),
        is.null(predicted) || isValid(predicted, nrow(input$coords))
    )
    "fitted"
}

test_that("random input gives a valid result or a clear error", {
    seeds <- seq_len(as.integer(Sys.getenv("BAYSC_TRIALS", "120")))
    outcomes <- vapply(seeds, function(seed) {
        tryCatch(
            withr::with_seed(seed, runTrial()),
            error = conditionMessage, warning = conditionMessage
        )
    }, "")
    wrong <- !outcomes %in% c("fitted", "refused")
    expect_identical(paste(seeds, outcomes)[wrong], character())
    expect_gt(mean(outcomes == "fitted"), 0.25)
})
