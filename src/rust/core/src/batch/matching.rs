//! Slides one batch's anchors onto a reference, when either may have parts that the other lacks.
//!
//! Among distinct regions the best match is sharp, and is taken in full. Along a gradient every
//! place matches alike, and the batch stays where it is expected.

use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::anchors::{Anchors, squared_gap};
use crate::Calibration;
use crate::quantile::quantile;

const STEPS: usize = 8;
/// So many anchors are each tried on so many of the reference, and the best trials followed up.
const PROBES: usize = 4;
const TARGETS: usize = 8;
const FOLLOWED: usize = 2;

pub struct Matching<'a> {
    own: &'a Anchors,
    reference: &'a Anchors,
    /// Own by reference anchors: the squared distances without an offset.
    gaps: Array2<f64>,
    /// Squared distances below this mean nothing.
    blur: f64,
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
        let lengths = |x: &Anchors| x.centres.pow2().sum_axis(Axis(1));
        let gaps = -2.0 * own.centres.dot(&reference.centres.t())
            + lengths(own).insert_axis(Axis(1))
            + lengths(reference);
        let rounding = 1e-12 * gaps.fold(0.0, |most, x| x.max(most)) + f64::MIN_POSITIVE;
        Self {
            own,
            reference,
            gaps,
            blur: calibration.anchor_blur * reference.spread + rounding,
            variance,
            error: calibration.matching_error,
            penalty: calibration.offset_penalty / variance,
        }
    }

    /// `expected` is the offset if there is no batch effect.
    pub fn best_offset(&self, expected: ArrayView1<f64>) -> Array1<f64> {
        let ranked = |offsets: Vec<Array1<f64>>| {
            let cost =
                |x: &Array1<f64>| self.misfit(x) + self.penalty * squared_gap(x.view(), expected);
            let mut costs: Vec<_> = offsets.into_iter().map(|x| (cost(&x), x)).collect();
            costs.sort_by(|a, b| a.0.total_cmp(&b.0));
            costs.into_iter().map(|x| x.1)
        };
        let (own, reference) = (&self.own.centres, &self.reference.centres);
        let mut trials = Vec::new();
        for from in own.outer_iter().step_by(own.nrows().div_ceil(PROBES)) {
            let step = reference.nrows().div_ceil(TARGETS);
            trials.extend(reference.outer_iter().step_by(step).map(|to| &to - &from));
        }
        let mut starts = vec![Array1::zeros(expected.len())];
        starts.extend(ranked(trials).take(FOLLOWED));
        let refined = starts.into_iter().map(|start| self.refine(start, expected));
        ranked(refined.collect()).next().expect("there are starts")
    }

    /// The mean log squared distance to the other side, from the side that is better covered.
    fn misfit(&self, offset: &Array1<f64>) -> f64 {
        let gaps = self.gaps_after(offset);
        let from = |side: &Anchors, across| {
            let logs = nearest(&gaps, across).mapv(|gap| (gap + self.blur).ln());
            logs.dot(&side.sizes) / side.sizes.sum()
        };
        from(self.own, Axis(1)).min(from(self.reference, Axis(0)))
    }

    /// Mean shift under the prior, with a kernel as wide as the nearer anchors are from the reference.
    fn refine(&self, mut offset: Array1<f64>, expected: ArrayView1<f64>) -> Array1<f64> {
        let (own, reference) = (self.own, self.reference);
        for _ in 0..STEPS {
            let gaps = self.gaps_after(&offset);
            let width = quantile(nearest(&gaps, Axis(1)), 0.25) + self.blur;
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

    fn gaps_after(&self, offset: &Array1<f64>) -> Array2<f64> {
        let own = 2.0 * self.own.centres.dot(offset) + offset.dot(offset);
        let reference = 2.0 * self.reference.centres.dot(offset);
        (&self.gaps + &own.insert_axis(Axis(1)) - reference).mapv_into(|gap| gap.max(0.0))
    }
}

fn nearest(gaps: &Array2<f64>, across: Axis) -> Array1<f64> {
    gaps.fold_axis(across, f64::INFINITY, |least, gap| gap.min(*least))
}
