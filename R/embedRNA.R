#' Embed RNA, ATAC or protein counts
#'
#' Reduce a count matrix to a few numbers for each cell. With their defaults
#' and followed by [standardizeCells()], these functions are the preprocessing
#' of `baysc(model = "paper")`. To change that preprocessing, store a result as
#' a `reducedDim` and give its name to `baysc()` as `dimred`.
#'
#' * `embedRNA()` scales each cell's total to `target`, takes log(1 + x), keeps
#'   the genes whose variance most exceeds that of genes with a like mean,
#'   scales them, and returns their principal components.
#' * `embedATAC()` is latent semantic indexing. It binarises the counts, takes
#'   log(1 + 10,000 TF IDF), and returns the uncentred singular value
#'   decomposition without its first component, which follows sequencing depth.
#' * `embedADT()` takes the centred log-ratio within each cell, in the form
#'   log(1 + x / g) where g is the geometric mean of 1 + x, and returns the
#'   principal components.
#'
#' Sparse counts are never made dense, and a `DelayedArray` is read in blocks of
#' about [DelayedArray::getAutoBlockSize()] bytes. With more than 50 million
#' non-zero values, the axes are fitted to an even sample of the cells and all
#' cells are projected on them. The result does not depend on R's random seed,
#' the number of threads, the block size or the class of `x`.
#'
#' @param x Counts with one row for each feature and one column for each cell:
#'   a numeric matrix, a `Matrix` or a `DelayedArray`.
#' @param dims Integer, at most 200: the number of components. Data of lower
#'   rank give as many as they have.
#' @param features Integer: the number of features to keep, or `NULL` for all.
#'   More features keep weaker signals, and cost time and add noise.
#'   `embedATAC()` keeps the peaks of highest mean.
#' @param target Number: the total that each cell is scaled to, or `NULL` for
#'   the median total. A higher one stresses whether a gene is detected at all.
#' @param scaling Number from 0 to 1: each gene is divided by this power of its
#'   standard deviation. 0 leaves genes unscaled and 1 gives z-scores.
#' @param logged Logical: `TRUE` if `x` is already normalised and on a log
#'   scale. Such values may be negative. By default the values say which, or it
#'   is an error.
#' @param threads Integer: the number of threads.
#'
#' @return A numeric matrix with one row for each cell and one column for each
#'   component. A cell with no counts has a row of zeros.
#'
#' @examples
#' counts <- matrix(rpois(200 * 60, lambda = 1), nrow = 200)
#' dim(embedRNA(counts, dims = 10))
#' dim(embedATAC(counts, dims = 10))
#'
#' # Eight proteins have only eight components.
#' dim(embedADT(counts[1:8, ]))
#' @name embedCounts
#' @aliases embedRNA
#' @order 1
#' @export
embedRNA <- function(x, dims = 50L, features = 2000L, target = 1e4, scaling = 1,
                     logged = NULL, threads = 1L) {
    check <- function(value, name, least, most) {
        if (!.isNumber(value) || value < least || value > most) {
            .abort(
                "'", name, "' must be one number from ", least, " to ",
                most, "."
            )
        }
        value
    }
    .embedMatrix(
        x, "rna", dims, features, logged, threads,
        target = if (is.null(target)) NA else check(target, "target", 1, 1e12),
        scaling = check(scaling, "scaling", 0, 1)
    )
}
