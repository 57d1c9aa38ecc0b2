#' @keywords internal
#' @useDynLib BaySC, .registration = TRUE
"_PACKAGE"
