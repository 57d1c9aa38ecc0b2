//! The share of each domain among the cells a few steps around a cell, and what it says of that cell.

use rayon::prelude::*;

use crate::graph::Graph;
use crate::profile::CHUNK;
use crate::simd::exp;
use crate::{Calibration, Control, Result};

const ROUNDS: usize = 4;
/// Few domains meet at one place, so the smallest shares are dropped.
const KEPT: usize = 4;

/// The commonest domains, with their shares in 255ths. Cells that are not tissue leave a gap.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Vicinity {
    domains: [u8; KEPT],
    shares: [u8; KEPT],
}

impl Vicinity {
    #[inline(always)]
    pub fn shares(self) -> impl Iterator<Item = (u8, f32)> {
        self.domains
            .into_iter()
            .zip(self.shares.map(|x| f32::from(x) / 255.0))
    }

    #[inline(always)]
    pub fn total(self) -> f32 {
        self.shares().map(|x| x.1).sum()
    }
}

/// How far a cell's vicinity speaks for its domain.
pub struct BorderOdds {
    evidence: f32,
    believed: f32,
}

impl BorderOdds {
    pub fn new(on_lattice: bool, calibration: &Calibration) -> Self {
        let (evidence, believed) = match on_lattice {
            true => (calibration.lattice_evidence, calibration.lattice_share),
            false => (calibration.vicinity_evidence, calibration.border_share),
        };
        Self { evidence, believed }
    }

    /// Turns a cell's log-likelihoods into the `chances` that it belongs to each domain but its
    /// `own`. Returns the chances that it is tissue, and that it is tissue of its own.
    #[inline(always)]
    pub fn misplacement(
        &self,
        chances: &mut [f32],
        own: u8,
        around: Option<&Vicinity>,
    ) -> (f32, f32) {
        let (mut tissue, mut believed) = (1.0, 1.0);
        if let Some(around) = around {
            for (domain, share) in around.shares() {
                chances[usize::from(domain)] += self.evidence * share;
            }
            (tissue, believed) = ((2.0 * around.total()).min(1.0), self.believed);
        }
        let top = chances.iter().copied().fold(f32::MIN, f32::max);
        chances.iter_mut().for_each(|x| *x = exp(*x - top));
        let scale = tissue * believed / chances.iter().sum::<f32>();
        chances[usize::from(own)] = 0.0;
        chances.iter_mut().for_each(|x| *x *= scale);
        (tissue, tissue - chances.iter().sum::<f32>())
    }
}

/// Averages the `labels`, which count by their `weights` from 0 to 1, over the `graph`.
pub fn vicinities(
    labels: &[u8],
    weights: &[f32],
    graph: &Graph,
    control: &Control,
) -> Result<Vec<Vicinity>> {
    let alone = |(&label, weight): (&u8, &f32)| Vicinity {
        domains: [label, 0, 0, 0],
        shares: [(255.0 * weight + 0.5) as u8, 0, 0, 0],
    };
    let mut last: Vec<Vicinity> = labels.iter().zip(weights).map(alone).collect();
    let mut next = last.clone();
    for _ in 0..ROUNDS {
        next.par_chunks_mut(CHUNK)
            .enumerate()
            .try_for_each(|(chunk, means)| {
                let mut sums = Sums {
                    totals: [0; 256],
                    seen: [0; 257],
                };
                for (cell, mean) in (chunk * CHUNK..).zip(means) {
                    let others = graph
                        .neighbours(cell)
                        .iter()
                        .map(|&other| last[other as usize]);
                    *mean = match others
                        .clone()
                        .fold(true, |alike, other| alike & (other == last[cell]))
                    {
                        true => last[cell],
                        false => {
                            sums.mean(others.chain([last[cell]]), graph.neighbours(cell).len() + 1)
                        }
                    };
                }
                control.check()
            })?;
        std::mem::swap(&mut last, &mut next);
    }
    Ok(last)
}

/// Scratch space, whose totals are zero between uses.
struct Sums {
    totals: [u32; 256],
    seen: [u8; 257],
}

impl Sums {
    #[inline(always)]
    fn mean(&mut self, all: impl Iterator<Item = Vicinity>, count: usize) -> Vicinity {
        let mut met = 0;
        for one in all {
            for (domain, share) in one
                .domains
                .into_iter()
                .zip(one.shares)
                .take_while(|x| x.1 > 0)
            {
                let total = &mut self.totals[usize::from(domain)];
                self.seen[met] = domain;
                met += usize::from(*total == 0);
                *total += u32::from(share);
            }
        }
        let (seen, mut mean) = (&mut self.seen[..met], Vicinity::default());
        seen.sort_unstable_by_key(|&domain| (u32::MAX - self.totals[usize::from(domain)], domain));
        for (place, &domain) in seen.iter().enumerate() {
            let share = (std::mem::take(&mut self.totals[usize::from(domain)]) as f32
                / count as f32
                + 0.5) as u8;
            if place < KEPT && share > 0 {
                (mean.domains[place], mean.shares[place]) = (domain, share);
            }
        }
        mean
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    #[test]
    fn shares_are_powers_of_the_averaging_matrix() {
        let edges: Vec<_> = (0..11)
            .map(|i| (i, i + 1))
            .chain([(2, 7), (3, 5)])
            .collect();
        let (graph, labels) = (
            Graph::from_edges(12, &edges),
            [0, 0, 0, 2, 2, 1, 1, 1, 1, 1, 1, 1],
        );
        let weights: [f32; 12] = std::array::from_fn(|cell| if cell > 8 { 0.2 } else { 1.0 });
        let step = Array2::from_shape_fn((12, 12), |(i, j)| {
            let around = graph.neighbours(i);
            f32::from(i == j || around.contains(&(j as u32))) / (around.len() + 1) as f32
        });
        let start = Array2::from_shape_fn((12, 3), |(i, k)| {
            weights[i] * f32::from(labels[i] == k as u8)
        });
        let mut left = (0..ROUNDS).fold(start, |shares, _| step.dot(&shares));
        let found = vicinities(&labels, &weights, &graph, &Control::default()).unwrap();
        for (cell, vicinity) in found.into_iter().enumerate() {
            vicinity
                .shares()
                .for_each(|(domain, share)| left[[cell, usize::from(domain)]] -= share);
        }
        assert!(left.iter().all(|x| x.abs() < 0.01));
    }
}
