//! Shows the default model's constants to R.

use extendr_api::prelude::*;

use crate::bridge;
use crate::convert::read_calibration;

/// Every constant by name, after the `changes`.
#[extendr]
fn rust_calibration(changes: List) -> List {
    bridge::respond(|| {
        let entries = read_calibration(&changes)?.entries().into_iter();
        Ok(List::from_pairs(
            entries
                .map(|(name, value)| (name, value.into()))
                .collect::<Vec<_>>(),
        ))
    })
}

extendr_module! {
    mod calibration;
    fn rust_calibration;
}
