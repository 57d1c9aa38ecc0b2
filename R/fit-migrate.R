# Brings a saved fit up to the current format. Its labels, draws and hierarchy
# are never touched.

.FIT_VERSION <- 5L

# Every reader of a fit passes it through here.
.currentFit <- function(fit) {
    if (!isTRUE(fit@version %in% seq_len(.FIT_VERSION))) {
        .abort(
            "The fit has format version ", fit@version, ", but this BaySC ",
            "reads versions up to ", .FIT_VERSION, "; update BaySC, or fit ",
            "again."
        )
    }
    if (fit@version < 3L) {
        fit@details <- .toFormat3(fit@details)
    }
    if (fit@version < 4L) {
        fit@details <- .toFormat4(fit@details)
    }
    if (fit@version < 5L) {
        fit@details <- .toFormat5(fit@details)
    }
    fit@version <- .FIT_VERSION
    fit
}

# Format 2 only added to format 1, whose fits lack levels, a record of the
# batches and what the novelty needs.
.toFormat3 <- function(details) {
    old <- details$classifier
    # A niche that was partly the cell's own profile is that part of a round.
    rounds <- old$rounds * (1 - c(old$unpooled, 0)[[1L]])
    details$classifier <- c(
        list(rounds = rep(rounds, ncol(old$slopes) / 2L)),
        old[c("taming", "slopes", "intercepts")]
    )
    details$field$neighbours <- 24L
    details
}

.toFormat4 <- function(details) {
    details$modalities <- lapply(details$modalities, function(modality) {
        axes <- modality$projection
        if (!is.null(axes$loadings) && is.null(axes$weights)) {
            modality$projection$weights <- rep(1, nrow(axes$loadings))
        }
        # Each domain was described as a whole, which is then its one part.
        if (!is.null(modality$reference)) {
            count <- nrow(modality$reference$means)
            modality$reference$homes <- seq_len(count)
            modality$reference$sizes <- rep(1L, count)
        }
        modality
    })
    details
}

# Earlier formats have one classifier for the domains. It serves as the chains
# of one scale, which differ in their draws alone.
.toFormat5 <- function(details, chains = 48L) {
    old <- details$classifier
    count <- length(old$intercepts)
    reach <- details$field$degree + 1
    details$model <- list(
        scales = list(list(
            rounds = old$rounds, span = 7 + reach * old$rounds[[1L]],
            clip = old$taming, groups = rep(count, chains),
            slopes = rep(t(old$slopes), chains),
            intercepts = rep(old$intercepts, chains),
            names = rep(seq_len(count) - 1L, chains)
        )),
        ties = array(diag(count), c(count, count, chains))
    )
    details$modalities <- lapply(details$modalities, function(modality) {
        # A whole domain describes its tissue less closely than its parts do.
        if (!is.null(modality$reference)) {
            whole <- !anyDuplicated(modality$reference$homes)
            modality$reference$tolerance <- if (whole) 2 else 1
        }
        modality
    })
    details$frame$clip <- details$frame$taming
    # One classifier is a rougher start than a fit's own chains are.
    details$field[c("sweeps", "burnIn")] <- list(18L, 12L)
    details$frame$taming <- details$field$falloff <- NULL
    details[c("classifier", "noise", "doubt")] <- NULL
    details
}
