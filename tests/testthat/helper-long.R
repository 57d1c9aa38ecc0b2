# Only `tools/test.sh --long` runs the tests that call this.
skipUnlessLong <- function() {
    testthat::skip_if_not(nzchar(Sys.getenv("BAYSC_LONG")), "a long test")
}
