# The default model's constants, which src/rust/core/src/calibration.rs lists
# with their reasons. Benchmarks change them through the option
# BaySC.calibration, a named list. That is not public interface.

.calibration <- function() {
    .native(rust_calibration(as.list(getOption("BaySC.calibration"))))
}

# Evaluates 'code' under those of a saved fit's 'constants' that still exist.
.withCalibration <- function(constants, code) {
    known <- names(constants) %in% names(.calibration())
    before <- options(BaySC.calibration = constants[known])
    on.exit(options(before))
    code
}
