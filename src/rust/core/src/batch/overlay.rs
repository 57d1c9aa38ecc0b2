//! How far one batch's anchors lie from a reference, under any offset.

use ndarray::{Array1, Array2, Axis};

use super::Anchors;
use crate::simd::vectorised;

pub struct Overlay<'a> {
    pub own: &'a Anchors,
    pub reference: &'a Anchors,
    /// The squared standard error of an anchor, below which squared distances mean nothing.
    pub blur: f64,
    /// Own by reference anchors: the squared distances without an offset.
    gaps: Array2<f64>,
}

impl<'a> Overlay<'a> {
    pub fn new(own: &'a Anchors, reference: &'a Anchors) -> Self {
        let lengths = |x: &Anchors| x.centres.pow2().sum_axis(Axis(1));
        let gaps = -2.0 * own.centres.dot(&reference.centres.t())
            + lengths(own).insert_axis(Axis(1))
            + lengths(reference);
        let rounding = 1e-12 * gaps.fold(0.0, |most, x| x.max(most)) + f64::MIN_POSITIVE;
        Self {
            own,
            reference,
            gaps: gaps.as_standard_layout().into_owned(),
            blur: reference.spread / reference.sizes.mean().unwrap_or(1.0) + rounding,
        }
    }

    /// The mean log squared distance to the other side, from the side that is better covered.
    pub fn misfit(&self, offset: &Array1<f64>) -> f64 {
        let mut to_own = vec![f64::INFINITY; self.gaps.ncols()];
        let mut to_reference = Vec::with_capacity(self.gaps.nrows());
        self.each_row(
            offset,
            #[inline(always)]
            |gaps| {
                to_reference.push(least(gaps));
                for (nearest, &gap) in to_own.iter_mut().zip(gaps) {
                    *nearest = if gap < *nearest { gap } else { *nearest };
                }
            },
        );
        let from = |side: &Anchors, nearest: &[f64]| {
            let logs = nearest.iter().map(|gap| (gap + self.blur).ln());
            logs.zip(&side.sizes).map(|(x, size)| x * size).sum::<f64>() / side.sizes.sum()
        };
        from(self.own, &to_reference).min(from(self.reference, &to_own))
    }

    pub fn gaps_after(&self, offset: &Array1<f64>) -> Array2<f64> {
        let mut all = Vec::with_capacity(self.gaps.len());
        self.each_row(
            offset,
            #[inline(always)]
            |gaps| all.extend_from_slice(gaps),
        );
        Array2::from_shape_vec(self.gaps.dim(), all).expect("every row was visited")
    }

    /// Shows `visit` each own anchor's squared distances after the `offset`.
    #[inline(always)]
    fn each_row(&self, offset: &Array1<f64>, mut visit: impl FnMut(&[f64])) {
        let own = 2.0 * self.own.centres.dot(offset) + offset.dot(offset);
        let reference = (2.0 * self.reference.centres.dot(offset)).to_vec();
        let mut moved = vec![0.0; reference.len()];
        vectorised(
            #[inline(always)]
            || {
                for (index, row) in self.gaps.outer_iter().enumerate() {
                    let (row, own) = (row.to_slice().expect("rows are contiguous"), own[index]);
                    for ((moved, gap), reference) in moved.iter_mut().zip(row).zip(&reference) {
                        *moved = (gap + own - reference).max(0.0);
                    }
                    visit(&moved);
                }
            },
        );
    }
}

#[inline(always)]
pub fn least(values: &[f64]) -> f64 {
    let lower = |a: f64, b: f64| if b < a { b } else { a };
    let (mut lanes, chunks) = ([f64::INFINITY; 16], values.chunks_exact(16));
    let rest = chunks.remainder();
    for chunk in chunks {
        lanes = std::array::from_fn(|k| lower(lanes[k], chunk[k]));
    }
    lanes.iter().chain(rest).copied().fold(f64::INFINITY, lower)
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
