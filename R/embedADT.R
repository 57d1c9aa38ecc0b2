#' @rdname embedCounts
#' @order 3
#' @export
embedADT <- function(x, dims = 30L, logged = NULL, threads = 1L) {
    .embedMatrix(x, "adt", dims, NULL, logged, threads)
}
