#' @rdname chainTrace
#' @order 2
#' @export
chainAgreement <- function(fit, name = "baysc") {
    .fitOf(fit, name)@agreement
}
