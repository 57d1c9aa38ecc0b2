//! The parallel Gibbs sampler of the default model.

mod field;
mod lagged;
mod odds;
mod runner;
mod scores;
mod stage;

pub use crate::graph::Observed;
pub use crate::paper::sampler::Run;
pub use crate::posterior::Step;
pub use field::Field;
pub use lagged::Lagged;
pub use odds::Odds;
pub use runner::{StageRunner, Sweeps};
pub use scores::{Cells, Scores};
pub use stage::{Classes, Stage, Term};
