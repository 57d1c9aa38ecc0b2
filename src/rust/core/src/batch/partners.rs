//! Slides a new batch's anchors onto those of a fit, by pairs that are nearest to each other.
//!
//! Unlike [`Matching`](super::matching::Matching), it needs no variance of the batch effects, which
//! a single new batch cannot give.

use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::anchors::squared_gap;
use super::overlay::{Overlay, ranked};
use crate::quantile::median;

/// Two anchors are partners if each is among this many nearest to the other.
const PARTNERS: usize = 3;
/// Partners further apart than this many times the median, squared, are dropped.
const TRIM: f64 = 3.0;
const ROUNDS: usize = 20;
/// Anchors that are tried on every anchor of the reference, and the trials that are followed up.
const PROBES: usize = 8;
const FOLLOWED: usize = 3;
/// The weight of an offset's log squared length against the misfit.
const OFFSET_PENALTY: f64 = 0.25;

impl Overlay<'_> {
    /// The offset that fits best, or of several that fit alike, the nearest to `expected`.
    pub fn partnered_offset(&self, expected: ArrayView1<f64>) -> Array1<f64> {
        let surprise = |x: &Array1<f64>| (squared_gap(x.view(), expected) + self.blur).ln();
        let cost = |x: &Array1<f64>| self.misfit(x) + OFFSET_PENALTY * surprise(x);
        let (own, reference) = (&self.own.centres, &self.reference.centres);
        let probes = own.outer_iter().step_by(own.nrows().div_ceil(PROBES));
        let trials = probes.flat_map(|from| reference.outer_iter().map(move |to| &to - &from));
        let mut starts = vec![expected.to_owned(), self.reference.mean() - self.own.mean()];
        starts.extend(ranked(trials, cost).take(FOLLOWED));
        let refined = starts.into_iter().map(|start| self.refine(start));
        let best = ranked(refined, cost).next().expect("there are starts");

        // James-Stein shrinkage: the offset of a few cells is mostly their noise.
        let noise = self.reference.spread / self.own.sizes.sum();
        let length = squared_gap(best.view(), expected).max(f64::MIN_POSITIVE);
        (best - expected) * (1.0 - noise / length).max(0.0) + expected
    }

    /// Moves by the mean difference between partners until they stay the same.
    fn refine(&self, mut offset: Array1<f64>) -> Array1<f64> {
        let mut before = Vec::new();
        for _ in 0..ROUNDS {
            let pairs = partners(&self.gaps_after(&offset));
            if pairs == before {
                break;
            }
            let (mut sum, mut total) = (Array1::zeros(offset.len()), 0.0);
            for &(i, j) in &pairs {
                let weight = (self.own.sizes[i].recip() + self.reference.sizes[j].recip()).recip();
                sum.scaled_add(weight, &self.reference.centres.row(j));
                sum.scaled_add(-weight, &self.own.centres.row(i));
                total += weight;
            }
            (offset, before) = (sum / total, pairs);
        }
        offset
    }
}

/// The mutually near pairs, trimmed. The nearest pair of all is always one.
fn partners(gaps: &Array2<f64>) -> Vec<(usize, usize)> {
    let limits = |axis| {
        gaps.map_axis(axis, |lane| {
            let rank = PARTNERS.min(lane.len()) - 1;
            *lane.to_vec().select_nth_unstable_by(rank, f64::total_cmp).1
        })
    };
    let (rows, columns) = (limits(Axis(1)), limits(Axis(0)));
    let mutual = (gaps.indexed_iter()).filter(|&((i, j), &gap)| gap <= rows[i].min(columns[j]));
    let limit = TRIM * median(mutual.clone().map(|x| *x.1));
    mutual.filter(|x| *x.1 <= limit).map(|x| x.0).collect()
}
