//! The niche view: each cell's profile averaged with those around it.

use std::array::from_fn;

use rayon::prelude::*;

use super::view::{CHUNK, Row, View, WIDTH, squared_distance, taming};
use crate::graph::Graph;
use crate::simd::{dot, vectorised};
use crate::{Control, Result};

/// Cells from whose edges the typical difference between neighbours is taken.
const SAMPLED: usize = 2000;
/// Averaging is repeated until the variance that neighbours share is this many times the noise.
const CLARITY: f64 = 5.0;
const MOST_ROUNDS: usize = 8;
/// A neighbour counts for less from this many times the median squared difference.
const REACH: f64 = 6.0;
/// See [`taming`].
const TAMING: [f32; 2] = [0.4, 0.5];

pub fn niche(own: &View, graph: &Graph, control: &Control) -> Result<View> {
    let (mean, median) = differences(&own.rows, graph);
    let shared = (1.0 - 0.5 * mean).max(0.0);
    let ring = graph.mean_degree() + 1.0;
    // The noise left after r rounds falls about as 1 / r.
    let rounds = (CLARITY * (1.0 - shared) / (shared * ring)).ceil();
    let rounds = (rounds as usize).clamp(1, MOST_ROUNDS);
    let reach = (REACH * median) as f32;
    let mut rows = average(&own.rows, &own.rows, graph, reach, control)?;
    for _ in 1..rounds {
        rows = average(&rows, &own.rows, graph, reach, control)?;
    }
    rows.par_iter_mut().with_min_len(CHUNK).for_each(|row| {
        let factor = taming(dot(row, row), TAMING);
        *row = row.map(|x| x * factor);
    });
    Ok(View::new(rows))
}

/// The mean and the median of the squared distance between neighbours.
fn differences(rows: &[Row], graph: &Graph) -> (f64, f64) {
    let cells = (0..rows.len()).step_by(rows.len().div_ceil(SAMPLED));
    let edges = cells.flat_map(|cell| {
        graph
            .neighbours(cell)
            .iter()
            .map(move |&other| (cell, other))
    });
    let mut distances: Vec<f32> = edges
        .map(|(a, b)| squared_distance(&rows[a], &rows[b as usize]))
        .collect();
    if distances.is_empty() {
        return (0.0, 0.0);
    }
    let mean = distances.iter().map(|&x| f64::from(x)).sum::<f64>() / distances.len() as f64;
    let middle = distances.len() / 2;
    (
        mean,
        f64::from(*distances.select_nth_unstable_by(middle, f32::total_cmp).1),
    )
}

/// One round of averaging. Neighbours whose `guide` profiles are more than `reach` apart, squared,
/// count for less, so that sharp borders stay sharp.
fn average(
    rows: &[Row],
    guide: &[Row],
    graph: &Graph,
    reach: f32,
    control: &Control,
) -> Result<Vec<Row>> {
    let mut result = vec![[0.0; WIDTH]; rows.len()];
    result
        .par_chunks_mut(CHUNK)
        .enumerate()
        .try_for_each(|(chunk, result)| {
            vectorised(
                #[inline(always)]
                || {
                    for (cell, result) in (chunk * CHUNK..).zip(result) {
                        let (mut sum, mut total, mut most) = ([0.0; WIDTH], 0.0, f32::MIN_POSITIVE);
                        for other in graph.neighbours(cell).iter().map(|&other| other as usize) {
                            let distance = squared_distance(&guide[cell], &guide[other]);
                            let weight = if distance > reach {
                                (reach / distance).powi(2)
                            } else {
                                1.0
                            };
                            for k in 0..WIDTH {
                                sum[k] += weight * rows[other][k];
                            }
                            (total, most) = (total + weight, most.max(weight));
                        }
                        // A cell counts as much as its most similar neighbour, so a lone outlier takes their niche.
                        let own = most / (total + most);
                        *result = from_fn(|k| sum[k] / (total + most) + own * rows[cell][k]);
                    }
                },
            );
            control.check()
        })?;
    Ok(result)
}
