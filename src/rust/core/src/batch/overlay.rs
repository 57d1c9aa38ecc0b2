//! How far one batch's anchors lie from a reference, under any offset.

use ndarray::{Array1, Array2, Axis};

use super::Anchors;
use crate::Calibration;

pub struct Overlay<'a> {
    pub own: &'a Anchors,
    pub reference: &'a Anchors,
    /// Squared distances below this mean nothing.
    pub blur: f64,
    /// Own by reference anchors: the squared distances without an offset.
    gaps: Array2<f64>,
}

impl<'a> Overlay<'a> {
    pub fn new(own: &'a Anchors, reference: &'a Anchors, calibration: &Calibration) -> Self {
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
        }
    }

    /// The mean log squared distance to the other side, from the side that is better covered.
    pub fn misfit(&self, offset: &Array1<f64>) -> f64 {
        let gaps = self.gaps_after(offset);
        let from = |side: &Anchors, across| {
            let logs = nearest(&gaps, across).mapv(|gap| (gap + self.blur).ln());
            logs.dot(&side.sizes) / side.sizes.sum()
        };
        from(self.own, Axis(1)).min(from(self.reference, Axis(0)))
    }

    pub fn gaps_after(&self, offset: &Array1<f64>) -> Array2<f64> {
        let own = 2.0 * self.own.centres.dot(offset) + offset.dot(offset);
        let reference = 2.0 * self.reference.centres.dot(offset);
        (&self.gaps + &own.insert_axis(Axis(1)) - reference).mapv_into(|gap| gap.max(0.0))
    }
}

pub fn nearest(gaps: &Array2<f64>, across: Axis) -> Array1<f64> {
    gaps.fold_axis(across, f64::INFINITY, |least, gap| gap.min(*least))
}

/// The `offsets`, from the one of least `cost`.
pub fn ranked(
    offsets: impl IntoIterator<Item = Array1<f64>>,
    cost: impl Fn(&Array1<f64>) -> f64,
) -> impl Iterator<Item = Array1<f64>> {
    let mut costs: Vec<_> = offsets.into_iter().map(|x| (cost(&x), x)).collect();
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    costs.into_iter().map(|x| x.1)
}
