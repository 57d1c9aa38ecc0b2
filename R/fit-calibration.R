# The default model's constants, which src/rust/core/src/calibration.rs lists
# with their reasons. Benchmarks change them through the option
# BaySC.calibration, a named list. That is not public interface.

.calibration <- function() {
    .native(rust_calibration(as.list(getOption("BaySC.calibration"))))
}
