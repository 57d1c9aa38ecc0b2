//! Slides one batch's anchors onto a reference, when either may have parts that the other lacks.

use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::anchors::{Anchors, squared_gap};

/// Two anchors are partners if each is among this many nearest to the other.
const PARTNERS: usize = 3;
/// Partners further apart than this many times the median, squared, are dropped.
const TRIM: f64 = 3.0;
const ROUNDS: usize = 20;
/// Anchors that are tried on every anchor of the reference, and the trials that are followed up.
const PROBES: usize = 8;
const FOLLOWED: usize = 3;
/// The share of the cells' spread below which squared distances between anchors mean nothing.
const BLUR: f64 = 0.1;
/// The weight of an offset's log squared length against the misfit.
const OFFSET_PENALTY: f64 = 0.25;

pub struct Matching<'a> {
    own: &'a Anchors,
    reference: &'a Anchors,
    /// Own by reference anchors: the squared distances without an offset.
    gaps: Array2<f64>,
    blur: f64,
}

impl<'a> Matching<'a> {
    pub fn new(own: &'a Anchors, reference: &'a Anchors) -> Self {
        let gaps = Array2::from_shape_fn((own.sizes.len(), reference.sizes.len()), |(i, j)| {
            squared_gap(own.centres.row(i), reference.centres.row(j))
        });
        let rounding = 1e-12 * gaps.fold(0.0, |most, x| x.max(most)) + f64::MIN_POSITIVE;
        Self {
            own,
            reference,
            gaps,
            blur: BLUR * reference.spread + rounding,
        }
    }

    /// The offset that fits best, or of several that fit alike, the nearest to `expected`.
    pub fn best_offset(&self, expected: ArrayView1<f64>) -> Array1<f64> {
        let ranked = |offsets: Vec<Array1<f64>>| {
            let surprise = |x: &Array1<f64>| (squared_gap(x.view(), expected) + self.blur).ln();
            let cost = |x: &Array1<f64>| self.misfit(x) + OFFSET_PENALTY * surprise(x);
            let mut costs: Vec<_> = offsets.into_iter().map(|x| (cost(&x), x)).collect();
            costs.sort_by(|a, b| a.0.total_cmp(&b.0));
            costs.into_iter().map(|x| x.1)
        };
        let (own, reference) = (&self.own.centres, &self.reference.centres);
        let probes = own.outer_iter().step_by(own.nrows().div_ceil(PROBES));
        let trials = probes.flat_map(|from| reference.outer_iter().map(move |to| &to - &from));
        let mean = |x: &Anchors| x.sizes.dot(&x.centres) / x.sizes.sum();
        let mut starts = vec![expected.to_owned(), mean(self.reference) - mean(self.own)];
        starts.extend(ranked(trials.collect()).take(FOLLOWED));
        let refined = starts.into_iter().map(|start| self.refine(start));
        let best = ranked(refined.collect()).next().expect("there are starts");

        // James-Stein shrinkage: the offset of a few cells is mostly their noise.
        let noise = self.reference.spread / self.own.sizes.sum();
        let length = squared_gap(best.view(), expected).max(f64::MIN_POSITIVE);
        (best - expected) * (1.0 - noise / length).max(0.0) + expected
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

    fn gaps_after(&self, offset: &Array1<f64>) -> Array2<f64> {
        let own = 2.0 * self.own.centres.dot(offset) + offset.dot(offset);
        let reference = 2.0 * self.reference.centres.dot(offset);
        (&self.gaps + &own.insert_axis(Axis(1)) - reference).mapv_into(|gap| gap.max(0.0))
    }
}

fn nearest(gaps: &Array2<f64>, across: Axis) -> Array1<f64> {
    gaps.fold_axis(across, f64::INFINITY, |least, gap| gap.min(*least))
}

/// The mutually near pairs, trimmed. The nearest pair of all is always one.
fn partners(gaps: &Array2<f64>) -> Vec<(usize, usize)> {
    let ranked = |mut values: Vec<f64>, rank: usize| {
        let rank = rank.min(values.len() - 1);
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    };
    let limits = |axis| gaps.map_axis(axis, |lane| ranked(lane.to_vec(), PARTNERS - 1));
    let (rows, columns) = (limits(Axis(1)), limits(Axis(0)));
    let mutual = (gaps.indexed_iter()).filter(|&((i, j), &gap)| gap <= rows[i].min(columns[j]));
    let distances: Vec<f64> = mutual.clone().map(|x| *x.1).collect();
    let middle = (distances.len() - 1) / 2;
    let limit = TRIM * ranked(distances, middle);
    mutual.filter(|x| *x.1 <= limit).map(|x| x.0).collect()
}
