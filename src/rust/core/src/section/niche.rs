//! The niche: each cell's profile averaged with those around it.

use std::array::from_fn;
use std::ops::Range;

use ndarray::Array2;
use rayon::prelude::*;

use super::{Section, TILE, smooth, total_scatter};
use crate::mixture::scatter;
use crate::profile::{CHUNK, Correlogram, EMPTY, Row, SoftClip, zip};
use crate::simd::dot;
use crate::spread::spread;
use crate::{Calibration, Control, Result};

/// Each round takes a pass over the graph, so their number is capped, and so is that of a noisy
/// direction against the mean.
const MOST_ROUNDS: f64 = 30.0;
const MOST_EXCESS: f64 = 2.5;
/// A spot of a hexagonal lattice and its neighbours.
const RING: f64 = 7.0;

/// One scale of smoothing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Smoothing {
    /// For each direction. A part of a round moves a cell that part of the way.
    pub rounds: Row,
    /// About how many cells a niche spans.
    pub span: f64,
    pub clip: SoftClip,
}

/// The niches of a section, at one scale after another from the narrowest.
pub struct Niches<'a> {
    section: &'a Section,
    rows: Vec<Row>,
    /// What the clip multiplies each row by.
    factors: Vec<f32>,
    pub smoothing: Smoothing,
}

impl<'a> Niches<'a> {
    /// Each cell as its own niche.
    pub fn new(section: &'a Section) -> Self {
        Self {
            section,
            rows: section
                .own
                .par_iter()
                .with_min_len(16 * CHUNK)
                .copied()
                .collect(),
            factors: vec![1.0; section.size()],
            smoothing: Smoothing {
                rounds: EMPTY,
                span: RING,
                clip: SoftClip::NONE,
            },
        }
    }

    /// Widens them to `factor` times what the `pattern` calls for: more the noisier a direction is,
    /// and less the faster the correlation falls with distance.
    pub fn choose(
        &mut self,
        pattern: &Correlogram,
        factor: f64,
        calibration: &Calibration,
        control: &Control,
    ) -> Result<()> {
        let (cells, reach) = (self.rows.len(), self.section.graph.mean_degree() + 1.0);
        let breadth = factor * (-pattern.decay / calibration.narrow_decay).exp() * RING / reach;
        let noise = pattern
            .correlations
            .map(|shared| (1.0 / shared - 1.0).sqrt());
        let wanted = noise.map(|noise| calibration.niche_rounds * breadth * noise);
        let most = (calibration.largest_niche * cells as f64 / reach)
            .min(MOST_EXCESS * pattern.mean(wanted));
        let rounds = wanted.map(|rounds| rounds.min(most).min(MOST_ROUNDS));
        let span = RING + reach * pattern.mean(rounds);
        let rounds = rounds.map(|rounds| rounds as f32);
        self.average(rounds, control)?;
        // Unless wide niches are clipped, the most distinct regions take all the domains.
        let lengths = spread(cells, 16 * CHUNK).map(|x| dot(&self.rows[x], &self.rows[x]));
        let clip = SoftClip {
            power: (1.0 - RING / span) as f32,
            knee: (lengths.clone().sum::<f32>() / lengths.len() as f32).max(f32::MIN_POSITIVE),
        };
        self.widen(Smoothing { rounds, span, clip }, control)
    }

    /// Widens them to a `smoothing` that was chosen before.
    pub fn widen(&mut self, smoothing: Smoothing, control: &Control) -> Result<()> {
        self.average(smoothing.rounds, control)?;
        let rows = self
            .rows
            .par_iter()
            .zip(&mut self.factors)
            .with_min_len(CHUNK);
        rows.for_each(|(row, factor)| *factor = smoothing.clip.factor(dot(row, row)));
        self.smoothing = smoothing;
        Ok(())
    }

    #[inline(always)]
    pub fn row(&self, cell: usize) -> Row {
        zip(EMPTY, &self.rows[cell], |_, x| x * self.factors[cell])
    }

    pub fn rows(&self, cells: Range<usize>) -> Vec<Row> {
        cells.map(|cell| self.row(cell)).collect()
    }

    pub fn scatter(&self) -> Array2<f64> {
        let tiles = (0..self.rows.len().div_ceil(TILE)).into_par_iter();
        total_scatter(tiles.map(|tile| scatter(&self.rows(self.section.tile(tile)))))
    }

    fn average(&mut self, rounds: Row, control: &Control) -> Result<()> {
        let done = std::mem::replace(&mut self.smoothing.rounds, rounds);
        let left = from_fn(|k| rounds[k] - done[k]);
        smooth(&mut self.rows, &self.section.graph, left, control)
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array1;

    use super::*;
    use crate::graph::Graph;
    use crate::profile::WIDTH;

    #[test]
    fn rounds_are_powers_of_the_averaging_matrix() {
        let graph = Graph::from_edges(4, &[(0, 1), (1, 2), (1, 3), (2, 3)]);
        let step = Array2::from_shape_fn((4, 4), |(i, j)| {
            let around = graph.neighbours(i);
            f32::from(i == j || around.contains(&(j as u32))) / (around.len() + 1) as f32
        });
        let start = Array1::from(vec![3.0, -1.0, 0.5, 2.0]);
        let rows = start.iter().map(|&x| [x; WIDTH]).collect();
        let section = Section::new(rows, &graph, &[0; 4], &[]).unwrap();
        let mut niches = Niches::new(&section);
        for rounds in [[1.0, 1.0], [1.0, 2.25]] {
            let mut smoothing = niches.smoothing;
            smoothing.rounds[..2].copy_from_slice(&rounds);
            niches.widen(smoothing, &Control::default()).unwrap();
        }
        let once = step.dot(&start);
        let twice = step.dot(&once);
        let further = 0.75 * &twice + 0.25 * step.dot(&twice);
        for (k, expected) in [once, further, start].iter().enumerate() {
            assert!((0..4).all(|cell| (niches.row(cell)[k] - expected[cell]).abs() < 1e-6));
        }
    }
}
