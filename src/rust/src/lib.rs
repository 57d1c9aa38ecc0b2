//! The R binding: converts arguments, runs `baysc_core` off R's thread, and converts results.

use extendr_api::prelude::*;

mod batch;
mod bridge;
mod calibration;
mod checksums;
mod convert;
mod counts;
mod embed;
mod fit;
mod geometry;
mod graph;
mod markers;
mod memory;
mod metrics;
mod model;
mod novelty;
mod outline;
mod paper;
mod patches;
mod pool;
mod posterior;
mod predict;
mod profile;
mod section;
mod text;
mod threads;

extendr_module! {
    mod baysc;
    use batch;
    use calibration;
    use checksums;
    use predict;
    use profile;
    use fit;
    use geometry;
    use graph;
    use embed;
    use markers;
    use memory;
    use metrics;
    use model;
    use novelty;
    use outline;
    use paper;
    use patches;
    use posterior;
    use text;
    use threads;
}
