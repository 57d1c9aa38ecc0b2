//! The parts of the posterior over partitions: a prior, and a likelihood behind a trait.

mod blocks;
mod changes;
mod fusion;
mod mfm;
mod normal_gamma;
mod published;
mod similarity;

pub use blocks::Blocks;
pub use fusion::{Fusion, Modalities};
pub use mfm::Mfm;
pub use normal_gamma::{NormalGamma, Sums};
pub use published::{Parameters, Published};
pub use similarity::{Similarity, varies};

use crate::{Control, Result};

/// The probability of the data given a partition.
///
/// An implementation keeps the statistics of the current partition, whose domains are numbered
/// from 0 without gaps. The sampler tells it of every change.
pub trait Likelihood {
    /// Starts afresh from `labels`, which use each of `0..domains`.
    fn assign(&mut self, labels: &[u8], domains: usize, control: &Control) -> Result<()>;

    /// Adds to `scores[c]` the log-likelihood with `cell`, now in `own`, placed in domain `c`, up
    /// to a constant. An entry past the last domain, if present, stands for a new domain.
    ///
    /// This is the hot call: mark it `#[inline(always)]` to have it vectorised with the sweep.
    fn add_scores(&mut self, cell: usize, own: usize, scores: &mut [f64]);

    /// Moves `cells` between two domains. A `to` past the last domain opens a new one.
    fn transfer(&mut self, cells: &[u32], from: usize, to: usize);

    /// Drops an emptied domain. The last domain takes its number, as in `Vec::swap_remove`.
    fn close(&mut self, domain: usize);

    fn log_likelihood(&self) -> f64;
}

/// A likelihood under which whole domains can be split and merged.
pub trait Regroup: Likelihood {
    /// The change in log-likelihood if two domains became one.
    fn merge_gain(&self, first: usize, second: usize) -> f64;

    /// The change in log-likelihood if `cells`, a part of domain `from`, became a new domain.
    fn split_gain(&self, cells: &[u32], from: usize) -> f64;

    /// Coordinates in which half the squared distance from a cell to the mean of a domain roughly
    /// gives its loss of log-likelihood there. They guide split proposals, so a poor choice slows
    /// the chain but does not bias it.
    fn profile(&self, cell: usize) -> &[f32];
}
