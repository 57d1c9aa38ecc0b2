//! The modified deviance information criterion.

use super::{Draws, Overlaps};
use crate::{Control, Result};

/// The modified deviance information criterion of one chain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Criterion {
    pub mdic: f64,
    /// The paper's p_D: the mean deviance, less that of Dahl's draw.
    pub complexity: f64,
}

impl Criterion {
    /// From a chain's `draws` and their `deviances`, which `cells` cells contributed to.
    pub fn new(
        draws: &[Vec<u8>],
        deviances: &[f64],
        cells: usize,
        control: &Control,
    ) -> Result<Self> {
        let slices: Vec<&[u8]> = draws.iter().map(Vec::as_slice).collect();
        let chosen =
            Overlaps::new(&Draws::sampled(&slices, control)?, control)?.dahl(0..draws.len());
        Ok(Self::at(chosen, deviances, cells))
    }

    /// The same, once Dahl's draw is `chosen`.
    pub fn at(chosen: usize, deviances: &[f64], cells: usize) -> Self {
        let mean = deviances.iter().sum::<f64>() / deviances.len() as f64;
        let complexity = mean - deviances[chosen];
        let observations = cells as f64 * (cells as f64 + 1.0) / 2.0;
        Self {
            mdic: mean + observations.ln() * complexity,
            complexity,
        }
    }
}
