# A multiplier for each feature in each batch, applied to raw counts.

# Features x batches.
.batchFactors <- function(counts, batch, transform) {
    bulk <- .bulk(counts)
    if (nlevels(batch) == 1L || counts$modality$logged) {
        return(array(1, dim(bulk$sums)))
    }
    cells <- if (transform == "clr") .filledCells(counts, batch)
    .native(rust_batch_factors(
        bulk$sums, bulk$detected, as.numeric(cells), .calibration()
    ))
}
