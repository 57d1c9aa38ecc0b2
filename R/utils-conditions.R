# Every condition is pasted, never formatted, so that users' text stays text.

.abort <- function(...) {
    stop(errorCondition(paste0(...), class = "bayscError"))
}

.warn <- function(...) {
    warning(warningCondition(paste0(...), class = "bayscWarning"))
}

.inform <- function(verbose, ...) {
    if (verbose) {
        message(...)
    }
}

# Quotes names for a message: 'a', 'b', 'c' and 2 more.
.quoted <- function(x, most = 5L) {
    shown <- paste0("'", utils::head(x, most), "'", collapse = ", ")
    if (length(x) > most) {
        shown <- paste(shown, "and", length(x) - most, "more")
    }
    shown
}

.count <- function(n) {
    format(n, big.mark = ",", scientific = FALSE, trim = TRUE)
}
