# What embedRNA(), embedATAC() and embedADT() share.

.embedMatrix <- function(x, kind, dims, features, logged, threads, ...) {
    kept <- if (is.null(features)) Inf else .checkCount(features, "features")
    settings <- .preprocessing("paper", kind, dims = dims, features = kept, ...)
    threads <- .checkCount(threads, "threads", most = 1024L)
    data <- tryCatch(.asCounts(x, "'x'"), bayscError = function(error) NULL)
    if (is.null(data) || any(dim(data) == 0L)) {
        .abort("'x' must be a matrix of numbers, with features and cells.")
    }
    logged <- if (is.null(logged)) {
        tryCatch(.isLogged(data, "counts", "'x'"), bayscError = function(e) {
            .abort("'x' may hold counts or their logarithms; give 'logged'.")
        })
    } else {
        .checkFlag(logged, "logged")
    }
    modality <- list(
        kind = kind, data = data, rows = seq_len(nrow(data)),
        features = rownames(data), logged = logged, source = "'x'"
    )
    counts <- .openCounts(modality, seq_len(ncol(data)))
    counts <- .scanCounts(counts, gl(1L, ncol(data)), threads)
    scores <- .embedCounts(counts, settings, threads)$scores
    prefix <- if (kind == "atac") "LSI" else "PC"
    dimnames(scores) <- list(colnames(x), paste0(prefix, seq_len(ncol(scores))))
    scores
}
