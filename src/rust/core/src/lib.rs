//! The numerics of BaySC. Nothing here knows of R.
//!
//! Data flows one way: `embed` and `graph` prepare the inputs, `model` scores partitions,
//! `sampler` draws them, and `posterior` and `metrics` summarise the draws.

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
