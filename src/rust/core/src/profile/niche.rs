//! The niche: each cell's profile averaged with those around it.

use std::array::from_fn;

use rayon::prelude::*;

use super::{CHUNK, Correlogram, EMPTY, Row, SoftClip, WIDTH};
use crate::graph::Graph;
use crate::memory::repeated;
use crate::simd::{dot, vectorised};
use crate::{Calibration, Control, Result};

/// Each round takes a pass over the graph, so their number is capped, and so is that of a noisy
/// direction against the mean.
const MOST_ROUNDS: f64 = 20.0;
const MOST_EXCESS: f64 = 2.5;
/// A spot of a hexagonal lattice and its neighbours.
const RING: f64 = 7.0;

#[derive(Debug, Clone, Copy)]
pub struct Averaging {
    /// For each direction. A part of a round moves a cell that part of the way.
    pub rounds: Row,
    pub clip: SoftClip,
}

pub struct Niches {
    pub rows: Vec<Row>,
    pub averaging: Averaging,
    /// About how many cells one spans.
    pub size: f64,
}

impl Niches {
    /// Averages more the noisier the `own` profiles are, and less the narrower their pattern is.
    pub fn new(
        own: &[Row],
        graph: &Graph,
        pattern: &Correlogram,
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Self> {
        let (decay, reach) = (pattern.decay, graph.mean_degree() + 1.0);
        let breadth = (1.0 - decay / calibration.narrow_decay).max(0.0)
            / (1.0 + decay / calibration.broad_decay);
        let noise = (pattern.correlations).map(|r| (1.0 / r - 1.0).powf(calibration.noise_power));
        let wanted = noise.map(|noise| calibration.niche_rounds * breadth * noise * RING / reach);
        let most = (MOST_EXCESS * pattern.mean(wanted))
            .min(calibration.largest_niche * own.len() as f64 / reach)
            .min(MOST_ROUNDS);
        let rounds = wanted.map(|rounds| rounds.min(most));
        let size = RING + reach * pattern.mean(rounds);

        let rounds = rounds.map(|rounds| rounds as f32);
        let mut rows = average(own, graph, rounds, control)?;
        let sample = rows.iter().step_by(rows.len().div_ceil(16 * CHUNK));
        let length = sample
            .clone()
            .map(|row| f64::from(dot(row, row)))
            .sum::<f64>()
            / sample.count() as f64;
        let clip = SoftClip {
            power: (calibration.niche_clip * (1.0 - RING / size)) as f32,
            knee: ((calibration.niche_knee * length) as f32).max(f32::MIN_POSITIVE),
        };
        shorten(&mut rows, clip);
        Ok(Self {
            rows,
            averaging: Averaging { rounds, clip },
            size,
        })
    }

    /// Each cell as its own niche.
    pub const SMALLEST: f64 = RING;
}

impl Averaging {
    pub const NONE: Self = Self {
        rounds: [0.0; WIDTH],
        clip: SoftClip::NONE,
    };

    /// The niches of cells that all have data.
    pub fn apply(&self, own: &[Row], graph: &Graph, control: &Control) -> Result<Vec<Row>> {
        let mut rows = average(own, graph, self.rounds, control)?;
        shorten(&mut rows, self.clip);
        Ok(rows)
    }
}

fn average(own: &[Row], graph: &Graph, mut left: Row, control: &Control) -> Result<Vec<Row>> {
    let (mut last, mut spare) = (None::<Vec<Row>>, None);
    while left.iter().any(|&rounds| rounds > 0.0) {
        let (rows, steps) = (last.as_deref().unwrap_or(own), left.map(|x| x.min(1.0)));
        let mut next = spare.take().unwrap_or_else(|| repeated(EMPTY, own.len()));
        let chunks = next.par_chunks_mut(CHUNK).enumerate();
        chunks.try_for_each(|(chunk, means)| {
            vectorised(
                #[inline(always)]
                || {
                    for (cell, mean) in (chunk * CHUNK..).zip(means) {
                        let (around, row) = (graph.neighbours(cell), rows[cell]);
                        let mut sum = row;
                        for other in around.iter().map(|&other| &rows[other as usize]) {
                            sum = from_fn(|k| sum[k] + other[k]);
                        }
                        let share = 1.0 / (around.len() + 1) as f32;
                        *mean = from_fn(|k| row[k] + steps[k] * (share * sum[k] - row[k]));
                    }
                },
            );
            control.check()
        })?;
        spare = last.replace(next);
        left = from_fn(|k| left[k] - steps[k]);
    }
    Ok(last.unwrap_or_else(|| own.to_vec()))
}

fn shorten(rows: &mut [Row], clip: SoftClip) {
    rows.par_iter_mut().with_min_len(CHUNK).for_each(|row| {
        let factor = clip.factor(dot(row, row));
        *row = row.map(|x| x * factor);
    });
}

#[cfg(test)]
mod tests {
    use ndarray::{Array1, Array2};

    use super::*;

    #[test]
    fn rounds_are_powers_of_the_averaging_matrix() {
        let graph = Graph::from_edges(4, &[(0, 1), (1, 2), (1, 3), (2, 3)]);
        let step = Array2::from_shape_fn((4, 4), |(i, j)| {
            let around = graph.neighbours(i);
            f32::from(i == j || around.contains(&(j as u32))) / (around.len() + 1) as f32
        });
        let start = Array1::from(vec![3.0, -1.0, 0.5, 2.0]);
        let rows: Vec<Row> = start.iter().map(|&x| [x; WIDTH]).collect();
        let mut averaging = Averaging::NONE;
        averaging.rounds[..3].copy_from_slice(&[1.0, 2.25, 0.0]);
        let found = averaging.apply(&rows, &graph, &Control::default()).unwrap();
        let once = step.dot(&start);
        let twice = step.dot(&once);
        let further = 0.75 * &twice + 0.25 * step.dot(&twice);
        for (k, expected) in [once, further, start].iter().enumerate() {
            assert!((0..4).all(|cell| (found[cell][k] - expected[cell]).abs() < 1e-6));
        }
    }
}
