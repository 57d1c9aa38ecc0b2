# What was done to each batch, and what users are told of it.

# For one modality: a 'table' with a row for each batch, whether they all adjoin
# without a 'seam', and the 'spread' of the features' log factors, if any.
.recordBatches <- function(given, joined, aligned = NULL, spread = NULL) {
    if (is.null(aligned)) {
        aligned <- list(groups = 1L, shifts = 0, doubtful = FALSE)
    }
    list(
        table = data.frame(
            batch = levels(given), cells = tabulate(given, nlevels(given)),
            shift = aligned$shifts[joined], group = aligned$groups[joined],
            doubtful = aligned$doubtful[joined]
        ),
        seamless = max(joined) == 1L, spread = c(spread, 0)[[1L]]
    )
}

# One line of show(), or NULL without batches.
.describeBatches <- function(batches) {
    batches <- Filter(Negate(is.null), batches)
    if (!length(batches)) {
        return(NULL)
    }
    outcomes <- vapply(batches, function(record) {
        table <- record$table
        apart <- sum(table$group > 1L)
        paste0(
            if (record$seamless) {
                "adjoining with no jump in the counts, so not corrected"
            } else if (all(table$shift == 0)) {
                "no effect found"
            } else {
                paste0(
                    "moved by up to ", signif(max(table$shift), 2L),
                    " sd of the tissue"
                )
            },
            if (record$spread > 0) {
                paste0(" (log factors of sd ", signif(record$spread, 2L), ")")
            },
            if (apart) paste0(", ", apart, " left apart"),
            if (any(table$doubtful)) {
                paste0(", ", sum(table$doubtful), " in doubt")
            }
        )
    }, "")
    if (length(batches) > 1L) {
        outcomes <- paste(names(batches), outcomes)
    }
    paste0(
        "batches: ", nrow(batches[[1L]]$table), "; ",
        paste(outcomes, collapse = "; ")
    )
}

# Nobody took the 'inferred' batches for the same tissue.
.warnOfBatches <- function(batches, inferred) {
    tables <- do.call(rbind, lapply(batches, `[[`, "table"))
    tables <- tables[!tables$batch %in% inferred, ]
    apart <- unique(tables$batch[tables$group > 1L])
    doubtful <- setdiff(tables$batch[tables$doubtful], apart)
    runs <- paste(
        "If samples of both kinds were processed together, give those runs",
        "as 'batch'"
    )
    if (length(apart)) {
        .warn(
            "Tissue cannot be told from a batch effect in ", .quoted(apart),
            ", which share no tissue with the other samples. The difference ",
            "was kept, and may make domains of its own. ", runs, "; if it is ",
            "real, give 'batch = FALSE'; if it is technical, remove it and ",
            "give that embedding as 'dimred'."
        )
    }
    if (length(doubtful)) {
        .warn(
            "Tissue cannot be told from a batch effect in ", .quoted(doubtful),
            ", whose own variation does not show which tissue they hold. They ",
            "were corrected, which may have hidden a real difference. ", runs,
            "; to correct nothing, give 'batch = FALSE'."
        )
    }
}
