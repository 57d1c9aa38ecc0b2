//! Slides one batch's anchors onto a reference, when either may have parts that the other lacks.
//!
//! Among distinct regions the best match is sharp, and is taken in full. Along a gradient every
//! place matches alike, and the batch stays where it is expected.

use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::anchors::{Anchors, squared_gap};
use super::overlay::{Overlay, least, ranked};
use crate::Calibration;
use crate::quantile::quantile;
use crate::simd::{exp, vectorised};

const STEPS: usize = 8;
/// A squared step of this share of the kernel's width ends the search.
const SETTLED: f64 = 1e-4;
/// So many anchors are each tried on so many of the reference, and the best trials followed up.
const PROBES: usize = 4;
const TARGETS: usize = 8;
const FOLLOWED: usize = 2;

pub struct Matching<'a> {
    overlay: Overlay<'a>,
    /// Of the offset in each dimension.
    variance: f64,
    penalty: f64,
    error: f64,
}

impl<'a> Matching<'a> {
    pub fn new(
        own: &'a Anchors,
        reference: &'a Anchors,
        variance: f64,
        calibration: &Calibration,
    ) -> Self {
        Self {
            overlay: Overlay::new(own, reference),
            variance,
            error: calibration.matching_error,
            penalty: calibration.offset_penalty / variance,
        }
    }

    /// `expected` is the offset if there is no batch effect.
    pub fn best_offset(&self, expected: ArrayView1<f64>) -> Array1<f64> {
        let cost = |x: &Array1<f64>| {
            self.overlay.misfit(x) + self.penalty * squared_gap(x.view(), expected)
        };
        let (own, reference) = (&self.overlay.own.centres, &self.overlay.reference.centres);
        let mut trials = Vec::new();
        for from in own.outer_iter().step_by(own.nrows().div_ceil(PROBES)) {
            let step = reference.nrows().div_ceil(TARGETS);
            trials.extend(reference.outer_iter().step_by(step).map(|to| &to - &from));
        }
        let mut starts = vec![Array1::zeros(expected.len())];
        starts.extend(ranked(trials, cost).take(FOLLOWED));
        let refined = starts.into_iter().map(|start| self.refine(start, expected));
        ranked(refined, cost).next().expect("there are starts")
    }

    /// Mean shift under the prior, with a kernel as wide as the nearer anchors are from the reference.
    pub fn refine(&self, mut offset: Array1<f64>, expected: ArrayView1<f64>) -> Array1<f64> {
        let (own, reference) = (self.overlay.own, self.overlay.reference);
        for _ in 0..STEPS {
            let mut weights = self.overlay.gaps_after(&offset);
            let flat = weights.as_slice_mut().expect("rows are contiguous");
            let sizes = reference.sizes.to_vec();
            let width = vectorised(
                #[inline(always)]
                || {
                    let nearest = Vec::from_iter(flat.chunks(sizes.len()).map(least));
                    let width = quantile(nearest, 0.25) + self.overlay.blur;
                    let rate = -1.0 / width;
                    for row in flat.chunks_mut(sizes.len()) {
                        for (gap, size) in row.iter_mut().zip(&sizes) {
                            *gap = f64::from(exp((rate * *gap) as f32)) * size;
                        }
                    }
                    width
                },
            );
            // An anchor counts by its cells if it has any partners, however many those are.
            let partners = weights.sum_axis(Axis(1));
            let floor = 0.1 * partners.dot(&own.sizes) / own.sizes.sum();
            let counts = &own.sizes / (&partners + floor);
            let to = weighted_rows(&weighted_rows(&counts, &weights), &reference.centres);
            let from = counts * partners;
            let shift = (to - weighted_rows(&from, &own.centres)) / from.sum();
            let error = self.error * width;
            let next = (shift - expected) * (self.variance / (self.variance + error)) + expected;
            let settled = squared_gap(next.view(), offset.view()) < SETTLED * width;
            offset = next;
            if settled {
                break;
            }
        }
        offset
    }
}

/// `weights.dot(rows)`, which would read the rows across.
fn weighted_rows(weights: &Array1<f64>, rows: &Array2<f64>) -> Array1<f64> {
    let mut sum = Array1::zeros(rows.ncols());
    (weights.iter().zip(rows.outer_iter())).for_each(|(&weight, row)| sum.scaled_add(weight, &row));
    sum
}
