//! A partition of a few thousand rows, which moves by Lloyd's algorithm.

use ndarray::Array2;
use rand::RngExt;

use super::{Metric, Mixture, Totals, scatter};
use crate::labels::close_gaps;
use crate::profile::{Block, Row, WIDTH, weigh};
use crate::random::Stream;
use crate::simd::{dot, vectorised};

/// Rows that are scored at once: enough sums in flight to hide the wait for each.
const ACROSS: usize = 64;

pub struct KMeans<'a> {
    rows: &'a [Row],
    blocks: Vec<Block<ACROSS>>,
    scatter: Array2<f64>,
    totals: Totals,
    labels: Vec<u8>,
}

impl<'a> KMeans<'a> {
    pub fn new(rows: &'a [Row], labels: Vec<u8>) -> Self {
        Self::with_blocks(rows, blocks(rows), labels)
    }

    /// Around `count` seeds of k-means++, or fewer if rows repeat.
    pub fn seeded(rows: &'a [Row], count: usize, rng: &mut Stream) -> Self {
        let blocks = blocks(rows);
        let mut gaps = vec![[f32::INFINITY; ACROSS]; blocks.len()];
        gaps.as_flattened_mut()[rows.len()..].fill(0.0);
        let mut labels = vec![[0; ACROSS]; blocks.len()];
        let mut next = Some(rng.random_range(0..rows.len()));
        for label in 0..count as u32 {
            let Some(seed) = next else { break };
            let sums = vectorised(
                #[inline(always)]
                || {
                    let mut sums = Vec::with_capacity(blocks.len());
                    for ((block, gaps), labels) in blocks.iter().zip(&mut gaps).zip(&mut labels) {
                        let new = squared_distances(&rows[seed], block);
                        for i in 0..ACROSS {
                            labels[i] = if new[i] < gaps[i] { label } else { labels[i] };
                            gaps[i] = if new[i] < gaps[i] { new[i] } else { gaps[i] };
                        }
                        sums.push(dot(gaps, &[1.0; ACROSS]));
                    }
                    sums
                },
            );
            next = draw(&sums, rng).and_then(|at| Some(at * ACROSS + draw(&gaps[at], rng)?));
        }
        let labels = labels.as_flattened()[..rows.len()].iter();
        Self::with_blocks(rows, blocks, labels.map(|&x| x as u8).collect())
    }

    pub fn labels(&self) -> &[u8] {
        &self.labels
    }

    pub fn mixture(&self) -> Mixture {
        Mixture::new(&self.totals, &self.scatter)
    }

    /// So many times, gives each row to the nearest mean. A group that loses all its rows is gone.
    pub fn refine(&mut self, metric: &Metric, rounds: usize) {
        for _ in 0..rounds {
            let groups = self.mixture().discriminants(metric);
            let parts = self.rows.chunks(ACROSS).zip(self.labels.chunks_mut(ACROSS));
            vectorised(
                #[inline(always)]
                || {
                    for ((rows, labels), block) in parts.zip(&self.blocks) {
                        let nearest = best(&groups, block);
                        // A bit for each row that moves, as a branch on each would be mispredicted.
                        let pairs = labels.iter().zip(&nearest).enumerate();
                        let mut moved =
                            pairs.fold(0, |bits, (i, (a, b))| bits | u64::from(a != b) << i);
                        while moved != 0 {
                            let i = moved.trailing_zeros() as usize;
                            self.totals.transfer(&rows[i], labels[i], nearest[i]);
                            (labels[i], moved) = (nearest[i], moved & (moved - 1));
                        }
                    }
                },
            );
        }
        if self.totals.sizes.contains(&0.0) {
            close_gaps(&mut self.labels);
            self.totals = Totals::new(self.rows, &self.labels);
        }
    }

    /// Gives the rows of each group the label that `homes` has for it.
    pub fn merge(&mut self, homes: &[u8]) {
        self.totals = self.totals.regrouped(homes);
        (self.labels.iter_mut()).for_each(|label| *label = homes[usize::from(*label)]);
    }

    fn with_blocks(rows: &'a [Row], blocks: Vec<Block<ACROSS>>, labels: Vec<u8>) -> Self {
        Self {
            scatter: scatter(rows),
            totals: Totals::new(rows, &labels),
            rows,
            blocks,
            labels,
        }
    }
}

fn blocks(rows: &[Row]) -> Vec<Block<ACROSS>> {
    let mut blocks = vec![[[0.0; ACROSS]; WIDTH]; rows.len().div_ceil(ACROSS)];
    for (index, row) in rows.iter().enumerate() {
        let columns = blocks[index / ACROSS].iter_mut().zip(row);
        columns.for_each(|(column, &x)| column[index % ACROSS] = x);
    }
    blocks
}

#[inline(always)]
fn squared_distances(row: &Row, block: &Block<ACROSS>) -> [f32; ACROSS] {
    let mut sums = [0.0; ACROSS];
    for (x, column) in row.iter().zip(block) {
        for i in 0..ACROSS {
            sums[i] += (column[i] - x) * (column[i] - x);
        }
    }
    sums
}

#[inline(always)]
fn best(groups: &[(Row, f32)], block: &Block<ACROSS>) -> [u8; ACROSS] {
    let (mut top, mut labels) = ([f32::NEG_INFINITY; ACROSS], [0u32; ACROSS]);
    for (label, (slope, intercept)) in (0..).zip(groups) {
        let scores = weigh(slope, block, [*intercept; ACROSS]);
        for i in 0..ACROSS {
            labels[i] = if scores[i] > top[i] { label } else { labels[i] };
            top[i] = if scores[i] > top[i] {
                scores[i]
            } else {
                top[i]
            };
        }
    }
    let mut bytes = [0; ACROSS];
    for i in 0..ACROSS {
        bytes[i] = labels[i] as u8;
    }
    bytes
}

/// An index, with a probability in proportion to its weight.
fn draw(weights: &[f32], rng: &mut Stream) -> Option<usize> {
    let mut left = weights.iter().map(|&x| f64::from(x)).sum::<f64>() * rng.random::<f64>();
    weights.iter().position(|&weight| {
        left -= f64::from(weight);
        left < 0.0
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mixture::tests::noisy_rows;
    use crate::profile::{mean_of, squared_distance};
    use crate::random::stream;

    #[test]
    fn a_round_gives_each_row_to_the_nearest_mean() {
        let rows = noisy_rows(&[0; 333], 6, 0.0);
        let mut partition = KMeans::seeded(&rows, 5, &mut stream(1, 0));
        for _ in 0..3 {
            let before = partition.labels().to_vec();
            let held =
                |group: u8| mean_of(&rows, (0..333).filter(|&x| before[x as usize] == group));
            let means = Vec::from_iter((0..5).map(held));
            partition.refine(&Metric::euclidean(), 1);
            for (row, &own) in rows.iter().zip(partition.labels()) {
                let gap = squared_distance(row, &means[usize::from(own)]);
                assert!(
                    means
                        .iter()
                        .all(|mean| gap < squared_distance(row, mean) + 1e-4)
                );
            }
        }
    }

    #[test]
    fn repeated_rows_give_one_seed_each() {
        let rows = noisy_rows(&[0; 3], 4, 0.0).repeat(30);
        let partition = KMeans::seeded(&rows, 10, &mut stream(1, 0));
        assert_eq!(partition.mixture().sizes, [30.0; 3]);
    }
}
