#' Warnings, and what to do about them
#'
#' Input that could be read in two ways is an error, of class `bayscError`. A
#' warning, of class `bayscWarning`, comes with a result that is right but has a
#' caveat. This page lists them all, by their opening words.
#'
#' @section Samples and batches:
#' * **Tissue cannot be told from a batch effect.** Some samples share no tissue
#'   with the others, or hold one tissue only. Give as `batch` the slides or
#'   runs that held samples of both kinds. If the difference is real, give
#'   `batch = FALSE`. See [batchEffects()].
#' * **The cells of ... differ as those of the other samples do, but with no
#'   spatial pattern.** Their positions probably belong to other cells. Put the
#'   rows of `coords` in the order of the cells, or remove the sample.
#'
#' @section The fit:
#' * **The number of domains reached its cap.** Give `k`, or raise `maxK` in
#'   `control`.
#' * **At lambda = ... all or nearly all cells fell into one domain.** Leave
#'   `lambda` out, lower it, or give `k`.
#' * **The chosen lambda is at the edge of the grid** (paper's model). Try other
#'   values in [bayscTune()].
#' * **The chains disagree** (paper's model). Other domains fit about as well.
#'   Look at the uncertainty, or ask for fewer domains.
#'
#' @section Marks and predictions:
#' * **... marked cells are not in 'x'**, or **cannot be clustered.** That is
#'   expected after quality control. Otherwise, check the cells' names and
#'   positions.
#' * **The data contradict most of the marks.** They may be of another section,
#'   or mirrored. Look at them with `exploreDomains(x, known = )`.
#' * **... so some domains may be confused.** The new sections lack features
#'   that tell the fitted domains apart. Fit again on the shared features.
#'
#' @section Markers and conditions:
#' * **The domain ... shares no sample with any other.** Its markers may be
#'   batch effects. Confirm them in a sample that holds other tissue too.
#' * **The domain ... has under two cells with values.** Raise `maxUncertainty`,
#'   or merge it with [renameDomains()].
#' * **No value of ... has samples of two conditions.** The conditions were
#'   processed apart, which no test can undo. Report that with the result.
#' * **The domains ... each occur in one condition only.** Compare their
#'   markers, and merge them if they are one tissue.
#'
#' @section Files and exports:
#' * **In 'file': ...** passes on a warning that arose as that file was read.
#' * **Work could not be written to 'workDir'.** The result is whole, but a
#'   rerun will start again. Check the folder and its free space.
#' * **The fit keeps only a sample of the cells in its files.** For other
#'   domains of all cells, give `k` to [bayscFiles()].
#' * **The fit was saved in format 1.** Fit again to get its levels.
#' * **The cells are named like ..., which the viewer may not know.** Put the
#'   viewer's own names in the column that the warning gives.
#'
#' @name baysc-warnings
#' @examples
#' spe <- simulateTissue(cells = 300)
#' tryCatch(baysc(spe, control = list(maxK = 2)), bayscWarning = identity)
NULL
