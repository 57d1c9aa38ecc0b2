# `tools/test.sh --quick` leaves out the tests that call this.
skipIfQuick <- function() {
    testthat::skip_if(nzchar(Sys.getenv("BAYSC_QUICK")), "left to the full run")
}
