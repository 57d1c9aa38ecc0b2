#' @rdname modalityWeights
#' @order 2
#' @export
modalitySupport <- function(fit) {
    fit <- .currentFit(fit)
    names <- fit@details$names
    if (is.null(names)) {
        return(fit@support)
    }
    rowsum(fit@support * fit@sizes, names) / as.vector(rowsum(fit@sizes, names))
}
