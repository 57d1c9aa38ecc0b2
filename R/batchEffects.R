#' What was done about batch effects
#'
#' [baysc()] removes technical differences between batches, and leaves
#' differences in tissue. This gives its record of each batch.
#'
#' @inheritParams coMembership
#'
#' @details
#' Samples need not hold the same anatomy. Tissue differs between samples in the
#' same directions as it does within them, whereas a batch effect touches every
#' feature. Only the second part of a difference is removed, and only if it is
#' larger than chance. Fields of view that adjoin are corrected only if the
#' counts jump where they meet. `vignette("model", "BaySC")` has the method.
#'
#' Unless `batch` is given, the technical units within a sample are batches too:
#' separate pieces on a slide, serial sections with a third coordinate, and the
#' values of columns such as `fov`, `tile`, `capture_area` or `section`. A unit
#' is corrected only if like tissue shows a shift, so two organs on one slide
#' stay as they are. A message names the units, and they have rows here.
#'
#' Some faults cannot be corrected, and are named instead: a sample whose
#' positions do not belong to its cells, a marker of a small panel that failed
#' in one image, and in [checkDomains()] a fold or a failed field of view.
#'
#' Two cases cannot be decided from the data, and each gives a warning that
#' names the samples:
#'
#' * Samples that share no tissue with the others, such as pure tumours beside
#'   normal tissue, are **left apart**. Their `group` is above 1.
#' * Samples of one tissue only, in a cohort whose batch effects are as large as
#'   the differences between tissues, are corrected **in doubt**.
#'
#' The remedy for both is to give as `batch` the slides or runs that each hold
#' several samples, or `batch = FALSE` to correct nothing.
#'
#' @return A data frame with a row for each modality and batch, and none if the
#'   fit had one batch or was saved in format 1:
#'   * `modality`, `batch` and its number of `cells`;
#'   * `shift`, how far it was moved, in standard deviations of the tissue
#'     within batches;
#'   * `group`: batches were corrected only towards others of their group;
#'   * `doubtful`, whether it was corrected in doubt.
#'
#' @examples
#' spe <- simulateTissue(cells = 300, domains = 3, samples = 3, batch = 0.3)
#' batchEffects(baysc(spe))
#' @export
batchEffects <- function(fit, name = "baysc") {
    records <- .fitOf(fit, name)@details$batches
    tables <- lapply(records, `[[`, "table")
    none <- .recordBatches(factor(1L), 1L)$table[0L, ]
    data.frame(
        modality = rep(as.character(names(tables)), lengths(lapply(
            tables, `[[`, "batch"
        ))),
        do.call(rbind, c(list(none), unname(tables)))
    )
}
