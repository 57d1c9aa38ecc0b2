#' @rdname modalityWeights
#' @order 2
#' @export
modalitySupport <- function(fit) {
    .currentFit(fit)@support
}
