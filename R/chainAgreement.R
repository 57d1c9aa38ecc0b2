#' @rdname chainTrace
#' @order 2
#' @export
chainAgreement <- function(fit) {
    .currentFit(fit)@agreement
}
