//! The numerics of BaySC. Nothing here knows of R.
//!
//! Data flows one way:
//!
//! ```text
//! graph -> embed -> batch -> profile -> section -> model (on mixture and potts) -> posterior
//! ```
//!
//! [`fit`] drives the default model from a section on, with the user's [`marks`] if there are any,
//! and adds the [`hierarchy`] and the [`borders`]. [`paper`] is the published model.

pub mod batch;
pub mod borders;
pub mod calibration;
pub mod control;
pub mod embed;
pub mod error;
pub mod fit;
pub mod geometry;
pub mod graph;
mod groups;
pub mod hierarchy;
pub mod labels;
pub mod marks;
mod memory;
pub mod metrics;
pub mod mixture;
pub mod model;
pub mod novelty;
pub mod paper;
pub mod posterior;
pub mod potts;
pub mod profile;
mod quantile;
pub mod random;
pub mod rare;
pub mod section;
pub mod simd;
mod spectrum;
mod spread;

pub use calibration::Calibration;
pub use control::Control;
pub use error::{Error, Result};
