# Brings a saved fit up to the current format. Its labels, draws and hierarchy
# are never touched.

.FIT_VERSION <- 3L

# Every reader of a fit passes it through here.
.currentFit <- function(fit) {
    if (!methods::is(fit, "BayscFit")) {
        .abort("'fit' must be a BayscFit; get it with bayscFit(x).")
    }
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
