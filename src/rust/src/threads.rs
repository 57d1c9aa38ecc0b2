//! Tells R how many threads it may use.

use extendr_api::prelude::*;

use crate::bridge;

/// Unlike R's count of cores, this respects affinity masks and container quotas.
#[extendr]
fn rust_available_threads() -> List {
    bridge::respond(|| Ok(std::thread::available_parallelism().map_or(1, |n| n.get() as i32)))
}

extendr_module! {
    mod threads;
    fn rust_available_threads;
}
