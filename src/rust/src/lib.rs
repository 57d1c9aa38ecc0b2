//! The R binding: converts arguments, runs `baysc_core` off R's thread, and converts results.

use extendr_api::prelude::*;

mod adaptive;
mod align;
mod atlas;
mod bridge;
mod convert;
mod embed;
mod graph;
mod metrics;
mod paper;
mod posterior;
mod threads;

extendr_module! {
    mod baysc;
    use adaptive;
    use align;
    use atlas;
    use graph;
    use embed;
    use metrics;
    use paper;
    use posterior;
    use threads;
}
