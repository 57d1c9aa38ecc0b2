#' @rdname embedCounts
#' @order 3
#' @export
embedADT <- function(x, dims = 30L, logged = FALSE, threads = 1L) {
    .embedMatrix(x, "adt", dims, NULL, logged, threads)
}
