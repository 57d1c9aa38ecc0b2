//! The record of a chain.

use crate::posterior::Criterion;

/// The state of a chain after one sweep.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub domains: usize,
    pub log_posterior: f64,
    pub kept: bool,
}

/// What one chain produced.
#[derive(Debug, Clone, PartialEq)]
pub struct Run {
    /// The kept draws, each with a label for every cell.
    pub draws: Vec<Vec<u8>>,
    /// The deviance of each kept draw.
    pub deviances: Vec<f64>,
    pub trace: Vec<Step>,
    pub criterion: Criterion,
}
