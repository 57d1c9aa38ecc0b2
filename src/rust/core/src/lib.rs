//! The numerics of BaySC. Nothing here knows of R.
//!
//! Data flows one way:
//!
//! ```text
//! graph -> embed -> batch -> profile -> search -> sampler (on model) -> posterior -> doubt -> atlas -> metrics
//! ```
//!
//! [`adaptive`] and [`paper`] drive those steps for the two models, and [`guide`] steers the former
//! by the user's marks.

pub mod adaptive;
pub mod atlas;
pub mod batch;
pub mod borders;
pub mod calibration;
pub mod control;
pub mod doubt;
pub mod embed;
pub mod error;
pub mod fit;
pub mod graph;
mod groups;
pub mod guide;
pub mod hierarchy;
pub mod labels;
pub mod marks;
mod memory;
pub mod metrics;
pub mod mixture;
pub mod model;
pub mod paper;
pub mod posterior;
pub mod potts;
pub mod profile;
mod quantile;
pub mod random;
pub mod sampler;
pub mod search;
pub mod section;
pub mod simd;
mod spectrum;
mod spread;

pub use calibration::Calibration;
pub use control::Control;
pub use error::{Error, Result};
