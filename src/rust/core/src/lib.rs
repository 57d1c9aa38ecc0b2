//! The numerics of BaySC. Nothing here knows of R.
//!
//! Data flows one way: `embed`, `graph` and `align` prepare the inputs; `adaptive` and `paper` fit
//! them, with `model` to score partitions and `sampler` to draw them; `posterior` and `metrics`
//! summarise the draws.

pub mod adaptive;
pub mod align;
pub mod control;
pub mod embed;
pub mod error;
pub mod graph;
pub mod metrics;
pub mod model;
pub mod paper;
pub mod posterior;
pub mod random;
pub mod sampler;
pub mod simd;
pub mod similarity;

pub use control::Control;
pub use error::{Error, Result};
