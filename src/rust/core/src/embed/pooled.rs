//! Finds axes that single cells are too noisy to show, from cells pooled with their neighbours.
//!
//! Such axes make even noise look spatial. So the same is done with the sign of each cell flipped at
//! random, which keeps its noise and destroys any pattern, and only axes that beat those are kept.

use faer::{Mat, MatRef};
use rand::RngExt;

use super::basis::Basis;
use super::gram::Gram;
use super::lanczos::leading;
use super::{CHUNK, Centred, Rows};
use crate::graph::Graph;
use crate::random::stream;
use crate::{Calibration, Control, Result};

const WANTED: usize = 12;
/// The most pools, and the most cells on which the strength of a pattern is measured.
const POOLS: usize = 16_000;

/// The pattern on the axes of single cells.
pub(super) struct Strength {
    /// The third highest correlation between neighbours. One strong contrast may hide faint ones.
    correlation: f64,
    /// Whether any is beyond chance.
    significant: bool,
}

impl Strength {
    pub fn new(scores: MatRef<f32>, graph: &Graph, calibration: &Calibration) -> Self {
        let cells = || {
            (0..graph.len())
                .step_by(graph.len().div_ceil(POOLS))
                .filter(|&cell| !graph.neighbours(cell).is_empty())
        };
        let mut found = Self {
            correlation: 0.0,
            significant: false,
        };
        let mut all = Vec::new();
        for scores in scores.col_iter().take(super::LANE) {
            let [products, squares, chance] = cells().fold([0.0; 3], |sums, cell| {
                let around = graph.neighbours(cell);
                let mean =
                    around.iter().map(|&x| scores[x as usize]).sum::<f32>() / around.len() as f32;
                let (own, mean) = (f64::from(scores[cell]), f64::from(mean));
                [
                    sums[0] + own * mean,
                    sums[1] + own * own,
                    sums[2] + 2.0 * (own * mean).powi(2),
                ]
            });
            all.push(products / squares.max(f64::MIN_POSITIVE));
            found.significant |= products > calibration.pattern_margin * chance.sqrt();
        }
        all.sort_by(|a, b| b.total_cmp(a));
        found.correlation = all.get(2).copied().unwrap_or(0.0);
        found
    }

    /// Principal components miss what has a signal-to-noise ratio below sqrt(features / cells).
    pub fn is_faint(&self, features: usize, cells: usize, calibration: &Calibration) -> bool {
        let limit = (features as f64 / cells as f64).sqrt();
        self.correlation < (1.0 - self.correlation) * calibration.faint_pattern * limit
    }
}

/// `transposed` is features by cells, whose squared lengths are `lengths`.
pub(super) fn axes(
    transposed: &Centred,
    lengths: &[f32],
    graph: &Graph,
    strength: &Strength,
    calibration: &Calibration,
    control: &Control,
) -> Result<Basis> {
    let (gram, pools) = (Gram::new(transposed, control)?, Pools::new(graph, control)?);
    let search = |signs: &[f32]| {
        let signed = |values: Mat<f32>| {
            Mat::from_fn(values.nrows(), values.ncols(), |i, k| {
                signs[i] * values[(i, k)]
            })
        };
        // Each cell's sum of products with the other cells, weighted by their `mixes`.
        let score = |mixes: &Mat<f32>| {
            let image = gram.times(mixes.as_ref(), control)?;
            Ok(signed(Mat::from_fn(
                mixes.nrows(),
                mixes.ncols(),
                |i, k| image[(i, k)] - lengths[i] * mixes[(i, k)],
            )))
        };
        let spread = |block: MatRef<f32>| pools.spreading.times(block, control).map(signed);
        let pool = |scores: &Mat<f32>| pools.gathering.times(scores.as_ref(), control);
        let pairs = leading(
            pools.gathering.height(),
            |block| pool(&score(&spread(block)?)?),
            WANTED,
            control,
        )?;
        let mixes = spread(pairs.vectors.as_ref())?;
        let scores = score(&mixes)?;
        let pooled = pool(&scores)?;
        // The variance of the pools, over what independent cells would give them.
        let excess = |k: usize| {
            let alone = scores
                .col(k)
                .iter()
                .zip(&pools.weights)
                .map(|(x, weight)| weight * x * x);
            f64::from(pooled.col(k).squared_norm_l2() / alone.sum::<f32>())
        };
        Ok(((0..mixes.ncols()).map(excess).collect::<Vec<f64>>(), mixes))
    };
    let mut rng = stream(0, 0);
    let flips: Vec<f32> = lengths
        .iter()
        .map(|_| if rng.random() { 1.0 } else { -1.0 })
        .collect();
    let (real, flipped): (Result<_>, Result<_>) =
        rayon::join(|| search(&vec![1.0; lengths.len()]), || search(&flips));
    let ((excess, mixes), chance) = (real?, flipped?.0.into_iter().fold(1.0, f64::max));

    let margin = 1.0 + calibration.pooled_margin / pools.independent.sqrt();
    let patterned = strength.significant || excess.iter().any(|&x| x > margin * chance);
    let kept: Vec<usize> = (0..excess.len())
        .filter(|&k| patterned && excess[k] > calibration.pooled_share * chance)
        .collect();
    let mixes = Mat::from_fn(mixes.nrows(), kept.len(), |cell, k| mixes[(cell, kept[k])]);
    Basis::mixing(transposed, mixes.as_ref(), Some(lengths), control)
}

/// Weighted means of the cells within two steps of some cells.
struct Pools {
    /// Pools by cells, and its transpose.
    gathering: Centred,
    spreading: Centred,
    /// Each cell's sum of squared weights.
    weights: Vec<f32>,
    /// About how many of the pools are independent.
    independent: f64,
}

impl Pools {
    fn new(graph: &Graph, control: &Control) -> Result<Self> {
        let cells = graph.len();
        let (mut weights, mut chunks) = (vec![0.0; cells], Vec::new());
        let centres: Vec<u32> = (0..cells as u32).step_by(cells.div_ceil(POOLS)).collect();
        let mut sums = vec![0.0f32; cells];
        for centres in centres.chunks(CHUNK) {
            control.check()?;
            let mut rows = Rows::default();
            for &centre in centres {
                let mut pool = vec![(centre, 1.0)];
                for _ in 0..2 {
                    let mut reached = Vec::new();
                    for (cell, weight) in pool {
                        let around = graph.neighbours(cell as usize);
                        for &other in around.iter().chain([&cell]) {
                            if sums[other as usize] == 0.0 {
                                reached.push(other);
                            }
                            sums[other as usize] += weight / (around.len() + 1) as f32;
                        }
                    }
                    pool = reached
                        .into_iter()
                        .map(|cell| (cell, std::mem::take(&mut sums[cell as usize])))
                        .collect();
                }
                for (cell, weight) in pool {
                    weights[cell as usize] += weight * weight;
                    rows.extend(&[cell], [weight].into_iter());
                }
                rows.end_row();
            }
            chunks.push(rows);
        }
        let gathering = || Centred::new(chunks.clone(), vec![0.0; cells]);
        let each = f64::from(weights.iter().sum::<f32>()) / centres.len() as f64;
        Ok(Self {
            spreading: gathering().transposed(control)?,
            gathering: gathering(),
            independent: (each * cells as f64).min(centres.len() as f64),
            weights,
        })
    }
}
