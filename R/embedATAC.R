#' @rdname embedCounts
#' @order 2
#' @export
embedATAC <- function(x, dims = 50L, features = NULL, logged = NULL,
                      threads = 1L) {
    .embedMatrix(x, "atac", dims, features, logged, threads)
}
