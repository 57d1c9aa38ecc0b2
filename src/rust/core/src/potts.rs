//! The Gibbs sampler of a Potts field, for several chains side by side.
//!
//! A cell's labels in all of them fill one word, so one look at its neighbours serves every chain.
//! Each label is the largest of the scores after Gumbel noise, which is a draw from their softmax.

use std::array::from_fn;
use std::sync::LazyLock;

use rand::seq::SliceRandom;

use crate::graph::Graph;
use crate::profile::zip;
use crate::random::{stream, uniform_at};
use crate::simd::vectorised;

/// Chains that run side by side.
pub const LANES: usize = 8;
/// Groups whose scores lie in one [`Bank`].
pub const GROUPS: usize = 4;
pub const SLOTS: usize = GROUPS * LANES;

/// A cell's label in each chain.
pub type Labels = [u8; LANES];
/// The scores of a few groups: a group after a group, each with a value for every chain.
pub type Bank = [f32; SLOTS];

/// The labels of a cell that has none yet.
pub const UNLABELLED: Labels = [u8::MAX; LANES];

/// A cell reads its noise from one of so many places in a table.
const PLACES: usize = 1 << 14;

static GUMBEL: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let count = PLACES + 256 * LANES;
    let quantile = |rank: usize| -(-((rank as f64 + 0.5) / count as f64).ln()).ln() as f32;
    let mut noise = Vec::from_iter((0..count).map(quantile));
    noise.shuffle(&mut stream(0, 0));
    noise
});

/// Consecutive cells of a graph, with a reward of `lambda` for each edge within a group.
pub struct Field<'a> {
    pub graph: &'a Graph,
    pub lambda: f32,
    /// The draws are from the density to the power of 1 over this.
    pub temperature: f32,
    /// The first of the cells.
    pub first: usize,
    /// The same number of banks for each cell.
    pub scores: &'a [Bank],
    /// The labels of all cells of the graph, of which those beyond these are held fixed.
    pub outside: &'a [Labels],
}

impl Field<'_> {
    /// Gives each cell its likeliest labels, as if it had no neighbours.
    pub fn start(&self, labels: &mut [Labels]) {
        let banks = self.scores.chunks(self.scores.len() / labels.len());
        vectorised(
            #[inline(always)]
            || {
                for (labels, banks) in labels.iter_mut().zip(banks) {
                    *labels = best(banks);
                }
            },
        );
    }

    /// Draws the labels of each cell in turn, with the random numbers of `key`.
    pub fn sweep(&self, labels: &mut [Labels], key: u64) {
        let (banks, noise) = (self.scores.len() / labels.len(), &GUMBEL[..]);
        let names = Vec::from_iter((0..banks * SLOTS).map(|slot| (slot / LANES) as u8));
        // Each neighbour's labels, once for each group of a bank.
        let mut around = vec![[0u64; GROUPS]; u8::MAX.into()];
        let mut sums = vec![[0.0; SLOTS]; banks];
        vectorised(
            #[inline(always)]
            || {
                for (index, scores) in self.scores.chunks_exact(banks).enumerate() {
                    let cell = self.first + index;
                    let place = (uniform_at(key, cell as u64) * PLACES as f32) as usize;
                    let noise = pulp::as_arrays::<SLOTS, _>(&noise[place..]).0;
                    for ((sums, scores), noise) in sums.iter_mut().zip(scores).zip(noise) {
                        *sums = zip(*scores, noise, |score, x| score + self.temperature * x);
                    }
                    for others in self.graph.neighbours(cell).chunks(around.len()) {
                        for (slot, &other) in around.iter_mut().zip(others) {
                            *slot = [u64::from_ne_bytes(self.labels(labels, other)); GROUPS];
                        }
                        let around = pulp::bytemuck::cast_slice(&around[..others.len()]);
                        for (sums, names) in sums.iter_mut().zip(pulp::as_arrays(&names).0) {
                            reward(sums, around, names, self.lambda);
                        }
                    }
                    labels[index] = best(&sums);
                }
            },
        );
    }

    /// For each chain, the cells' scores and half the reward of each of their edges.
    pub fn log_density(&self, labels: &[Labels]) -> [f64; LANES] {
        let (banks, mut sums) = (self.scores.len() / labels.len(), [0.0; LANES]);
        for ((own, scores), cell) in labels
            .iter()
            .zip(self.scores.chunks(banks))
            .zip(self.first..)
        {
            let mut alike = [0u16; LANES];
            for &other in self.graph.neighbours(cell) {
                let other = self.labels(labels, other);
                alike =
                    from_fn(|lane| alike[lane].saturating_add((other[lane] == own[lane]).into()));
            }
            for (lane, sum) in sums.iter_mut().enumerate() {
                let score = scores.as_flattened()[usize::from(own[lane]) * LANES + lane];
                *sum += f64::from(score + 0.5 * self.lambda * f32::from(alike[lane]));
            }
        }
        sums
    }

    #[inline(always)]
    fn labels(&self, own: &[Labels], cell: u32) -> Labels {
        let within = own.get((cell as usize).wrapping_sub(self.first));
        *within.unwrap_or_else(|| &self.outside[cell as usize])
    }
}

/// Adds `lambda` to a slot for each of the labels `around` that has its one of the `names`.
#[inline(always)]
fn reward(sums: &mut Bank, around: &[[u8; SLOTS]], names: &[u8; SLOTS], lambda: f32) {
    let (mut counts, mut rewarded) = ([0u8; SLOTS], *sums);
    for labels in around {
        for slot in 0..SLOTS {
            counts[slot] = counts[slot].wrapping_add((labels[slot] == names[slot]).into());
        }
    }
    for slot in 0..SLOTS {
        rewarded[slot] += lambda * f32::from(counts[slot]);
    }
    *sums = rewarded;
}

/// The group of the highest score in each chain.
#[inline(always)]
fn best(banks: &[Bank]) -> Labels {
    let (mut top, mut groups) = ([f32::NEG_INFINITY; LANES], [0u32; LANES]);
    for (group, scores) in (0..).zip(pulp::as_arrays::<LANES, _>(banks.as_flattened()).0) {
        for lane in 0..LANES {
            groups[lane] = if scores[lane] > top[lane] {
                group
            } else {
                groups[lane]
            };
            top[lane] = if scores[lane] > top[lane] {
                scores[lane]
            } else {
                top[lane]
            };
        }
    }
    let mut labels = [0; LANES];
    for lane in 0..LANES {
        labels[lane] = groups[lane] as u8;
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three groups in two banks, and each one's score in the four cells of a ring.
    const NAMES: [u8; 3] = [0, 2, 5];
    const SCORES: [[f32; 3]; 4] = [
        [0.0, 0.3, -0.5],
        [0.4, 0.0, 0.0],
        [-2.0, -1.0, 0.0],
        [0.0, 1.5, 0.2],
    ];

    #[test]
    fn chains_visit_labellings_as_their_probabilities_say() {
        // Cell 0 lies outside the field, and holds the second group.
        let graph = Graph::from_edges(5, &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 1)]);
        let mut scores = [[f32::NEG_INFINITY; SLOTS]; 8];
        for (banks, scores) in scores.chunks_mut(2).zip(SCORES) {
            for (name, score) in NAMES.into_iter().zip(scores) {
                banks.as_flattened_mut()[usize::from(name) * LANES..][..LANES].fill(score);
            }
        }
        let field = Field {
            graph: &graph,
            lambda: 0.6,
            temperature: 1.0,
            first: 1,
            scores: &scores,
            outside: &[[NAMES[1]; LANES]; 5],
        };
        let log_mass = |state: usize, rim: f32| {
            let digits = [27, 9, 3, 1].map(|place| state / place % 3);
            let term =
                |i: usize| SCORES[i][digits[i]] + 0.6 * f32::from(digits[i] == digits[(i + 1) % 4]);
            f64::from((0..4).map(term).sum::<f32>() + rim * f32::from(digits[0] == 1))
        };

        let (mut labels, mut visits) = ([UNLABELLED; 4], [0.0; 81]);
        field.start(&mut labels);
        assert_eq!(labels, [2, 0, 5, 2].map(|label| [label; LANES]));
        for sweep in 0..10_000 {
            field.sweep(&mut labels, 1_000_003 * sweep);
            for (lane, density) in field.log_density(&labels).into_iter().enumerate() {
                let digit = |labels: &Labels| NAMES.binary_search(&labels[lane]).unwrap();
                let state = labels.iter().fold(0, |state, x| 3 * state + digit(x));
                visits[state] += 1.0 / 80_000.0;
                assert!((density - log_mass(state, 0.3)).abs() < 1e-5);
            }
        }
        let total: f64 = (0..81).map(|state| log_mass(state, 0.6).exp()).sum();
        let gap = |state: usize| (visits[state] - log_mass(state, 0.6).exp() / total).abs();
        assert!((0..81).map(gap).sum::<f64>() / 2.0 < 0.02);
    }
}
