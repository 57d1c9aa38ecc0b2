//! The record of a chain.

use crate::posterior::{Criterion, Step};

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
