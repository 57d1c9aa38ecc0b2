//! Slides one batch's anchors onto a reference, when either may have parts that the other lacks.
//!
//! Among distinct regions the best match is sharp, and is taken in full. Along a gradient every
//! place matches alike, and the batch stays where it is expected.

use ndarray::{Array1, ArrayView1, Axis};

use super::anchors::{Anchors, squared_gap};
use super::overlay::{Overlay, nearest, ranked};
use crate::Calibration;
use crate::quantile::quantile;

const STEPS: usize = 8;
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
            overlay: Overlay::new(own, reference, calibration),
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
    fn refine(&self, mut offset: Array1<f64>, expected: ArrayView1<f64>) -> Array1<f64> {
        let (own, reference) = (self.overlay.own, self.overlay.reference);
        for _ in 0..STEPS {
            let gaps = self.overlay.gaps_after(&offset);
            let width = quantile(nearest(&gaps, Axis(1)), 0.25) + self.overlay.blur;
            let mut weights =
                gaps.mapv_into(|gap| f64::from(crate::simd::exp((-gap / width) as f32)));
            weights *= &reference.sizes;
            // An anchor counts by its cells if it has any partners, however many those are.
            let partners = weights.sum_axis(Axis(1));
            let floor = 0.1 * partners.dot(&own.sizes) / own.sizes.sum();
            weights *= &(&own.sizes / (partners + floor)).insert_axis(Axis(1));
            let to = weights.sum_axis(Axis(0)).dot(&reference.centres);
            let shift = (to - weights.sum_axis(Axis(1)).dot(&own.centres)) / weights.sum();
            let error = self.error * width;
            offset = (shift - expected) * (self.variance / (self.variance + error)) + expected;
        }
        offset
    }
}
