//! The R binding: converts arguments, runs `baysc_core` off R's thread, and converts results.

use extendr_api::prelude::*;

mod adaptive;
mod atlas;
mod batch;
mod bridge;
mod calibration;
mod checksums;
mod convert;
mod doubt;
mod embed;
mod graph;
mod guide;
mod markers;
mod memory;
mod metrics;
mod novelty;
mod outline;
mod paper;
mod patches;
mod pool;
mod posterior;
mod predict;
mod profile;
mod searched;
mod threads;

extendr_module! {
    mod baysc;
    use adaptive;
    use atlas;
    use batch;
    use calibration;
    use checksums;
    use doubt;
    use predict;
    use profile;
    use graph;
    use guide;
    use embed;
    use markers;
    use memory;
    use metrics;
    use novelty;
    use outline;
    use paper;
    use patches;
    use posterior;
    use threads;
}
