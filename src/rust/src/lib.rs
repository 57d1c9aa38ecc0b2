//! The R binding: converts arguments, runs `baysc_core` off R's thread, and converts results.

use extendr_api::prelude::*;

mod adaptive;
mod atlas;
mod batch;
mod bridge;
mod calibration;
mod convert;
mod embed;
mod format1;
mod graph;
mod markers;
mod memory;
mod metrics;
mod paper;
mod pool;
mod posterior;
mod profile;
mod searched;
mod threads;

extendr_module! {
    mod baysc;
    use adaptive;
    use atlas;
    use batch;
    use calibration;
    use format1;
    use profile;
    use graph;
    use embed;
    use markers;
    use memory;
    use metrics;
    use paper;
    use posterior;
    use threads;
}
