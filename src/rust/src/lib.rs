//! The R binding: converts arguments, runs `baysc_core` off R's thread, and converts results.

use extendr_api::prelude::*;

mod bridge;
mod embed;

mod graph;

mod metrics;

extendr_module! {
    mod baysc;
    use graph;
    use embed;
    use metrics;
}
