//! How noisy the profiles are, and how narrow their pattern is.

use std::array::from_fn;

use rayon::prelude::*;

use super::evidence::Selection;
use super::{CHUNK, Row, WIDTH};
use crate::graph::Graph;

const SAMPLED: usize = 30_000;
/// Directions count by this power of their shared variance, so that the leading few decide.
const LEADING: f64 = 1.5;

#[derive(Debug, Clone, Copy)]
pub struct Correlogram {
    /// Each direction's correlation between neighbours.
    pub correlations: [f64; WIDTH],
    /// How much each direction counts. The sum is 1.
    pub shares: [f64; WIDTH],
    /// The share by which the correlation falls from one step to two.
    pub decay: f64,
}

impl Correlogram {
    /// Of `rows` that are about centred, and whose directions were chosen among so many `candidates`.
    pub fn new(rows: &[Row], graph: &Graph, candidates: f64) -> Self {
        let selection = Selection::new(candidates, graph);
        let [own, near, far] = covariances(rows, graph);
        let ratio = |part: f64, k: usize| part / own[k].max(f64::MIN_POSITIVE);
        let correlations: [f64; WIDTH] = from_fn(|k| selection.corrected(ratio(near[k], k)));
        let weights: [f64; WIDTH] = from_fn(|k| (own[k] * correlations[k]).powf(LEADING));
        let shares = weights.map(|x| x / weights.iter().sum::<f64>().max(f64::MIN_POSITIVE));
        let (mut fall, mut height) = (0.0, f64::MIN_POSITIVE);
        for (k, share) in shares.iter().enumerate() {
            let (near, far) = (ratio(near[k], k), ratio(far[k], k));
            fall += share * (near - selection.bias(near) - far);
            height += share * near.max(0.0);
        }
        Self {
            correlations,
            shares,
            decay: (fall / height).clamp(0.0, 1.0),
        }
    }

    /// The mean of a value for each direction.
    pub fn mean(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        self.shares.iter().zip(values).map(|(a, b)| a * b).sum()
    }
}

/// For each direction, the sums of a cell's product with itself, with a neighbour, and of the
/// product of two of its neighbours.
fn covariances(rows: &[Row], graph: &Graph) -> [[f64; WIDTH]; 3] {
    let cells = (0..rows.len()).step_by(rows.len().div_ceil(SAMPLED).max(1));
    let cells: Vec<usize> = cells.filter(|&x| graph.neighbours(x).len() > 1).collect();
    let parts = cells.par_chunks(CHUNK).map(|cells| {
        let mut sums = [[0.0; WIDTH]; 3];
        for &cell in cells {
            let (around, count) = (graph.neighbours(cell), graph.neighbours(cell).len() as f32);
            let (mut sum, mut squares) = ([0.0; WIDTH], [0.0; WIDTH]);
            for row in around.iter().map(|&other| &rows[other as usize]) {
                sum = from_fn(|k| sum[k] + row[k]);
                squares = from_fn(|k| squares[k] + row[k] * row[k]);
            }
            for (k, own) in rows[cell].iter().enumerate() {
                sums[0][k] += f64::from(own * own);
                sums[1][k] += f64::from(own * sum[k] / count);
                sums[2][k] += f64::from((sum[k] * sum[k] - squares[k]) / (count * (count - 1.0)));
            }
        }
        sums
    });
    let add =
        |a: [[f64; WIDTH]; 3], b: [[f64; WIDTH]; 3]| from_fn(|i| from_fn(|k| a[i][k] + b[i][k]));
    parts
        .collect::<Vec<_>>()
        .into_iter()
        .fold([[0.0; WIDTH]; 3], add)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;

    #[test]
    fn an_autoregression_with_noise_has_its_known_correlogram() {
        let (cells, mut rng) = (30_000, crate::random::stream(1, 0));
        let graph = Graph::from_edges(
            cells,
            &(1..cells as u32).map(|i| (i - 1, i)).collect::<Vec<_>>(),
        );
        for memory in [0.6f32, 0.95] {
            let (mut signal, mut rows) = (0.0, vec![[0.0; WIDTH]; cells]);
            for row in &mut rows {
                let [step, noise]: [f32; 2] = from_fn(|_| rng.sample(StandardNormal));
                signal = memory * signal + (1.0 - memory * memory).sqrt() * step;
                row[0] = signal + noise;
            }
            let found = Correlogram::new(&rows, &graph, 1.0);
            assert!((found.correlations[0] - 0.5 * f64::from(memory)).abs() < 0.03);
            assert!((found.decay - f64::from(1.0 - memory)).abs() < 0.04);
        }
    }
}
