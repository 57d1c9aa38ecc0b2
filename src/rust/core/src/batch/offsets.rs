//! Finds the offset that brings each batch of an embedding onto the others.
//!
//! Matching the batches' means would move shared domains apart wherever their shares differ. So
//! each batch is summarised by [`Anchors`], and only the anchors that find a partner count.

use ndarray::{Array2, ArrayView2, ArrayViewMut2};
use rayon::prelude::*;

use super::{Anchors, matching::Matching};
use crate::error::require;
use crate::graph::Graph;
use crate::{Calibration, Control, Result};

pub struct Alignment {
    /// Batches by dimensions: what to add to each cell that is not empty.
    pub offsets: Array2<f64>,
    /// What new batches can be aligned with.
    pub reference: Anchors,
}

/// Aligns the batches of `scores`, in which an empty cell's row is zero, with the largest batch
/// and all that were aligned before.
///
/// `expected` has a row for each batch, the offset that it would need if there were no batch
/// effect. It decides between matches that are equally good.
pub fn align(
    scores: ArrayView2<f64>,
    graph: &Graph,
    batch: &[u32],
    expected: ArrayView2<f64>,
    calibration: &Calibration,
    control: &Control,
) -> Result<Alignment> {
    let (count, width) = expected.dim();
    require(
        scores.dim() == (graph.len(), width)
            && batch.len() == graph.len()
            && batch.iter().all(|&index| (index as usize) < count),
        "the embedding and the batches do not belong together",
    )?;
    let mut members = vec![Vec::new(); count];
    for (cell, &index) in batch.iter().enumerate() {
        if has_data(scores, cell) {
            members[index as usize].push(cell);
        }
    }
    let anchors = members.par_iter().map(|cells| {
        control.check()?;
        Anchors::new(scores, graph, batch, cells, calibration)
    });
    let anchors = anchors.collect::<Result<Vec<_>>>()?;
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(members[index].len()));

    let largest = order.remove(0);
    let (mut reference, expected) = (anchors[largest].clone(), &expected - &expected.row(largest));
    let mut offsets = Array2::zeros((count, width));
    for index in order {
        control.check()?;
        if anchors[index].sizes.is_empty() || reference.sizes.is_empty() {
            continue;
        }
        let matching = Matching::new(&anchors[index], &reference, calibration);
        let offset = matching.best_offset(expected.row(index));
        offsets.row_mut(index).assign(&offset);
        let novel = matching.unmatched(&offset);
        reference.adopt(&anchors[index], &novel, &offset);
    }
    Ok(Alignment { offsets, reference })
}

impl Alignment {
    /// Adds its batch's offset to the scores of each cell whose size is not zero.
    pub fn apply(&self, mut scores: ArrayViewMut2<f64>, batch: &[u32], sizes: &[f64]) {
        for (mut column, offsets) in scores.columns_mut().into_iter().zip(self.offsets.columns()) {
            for ((score, &index), &size) in column.iter_mut().zip(batch).zip(sizes) {
                *score += f64::from(size > 0.0) * offsets[index as usize];
            }
        }
    }
}

/// For each of `count` batches, the mean change from the `scores` of some `cells` to their `raw`
/// ones, which were made without factors.
pub fn offsets_undoing_factors(
    scores: ArrayView2<f64>,
    raw: ArrayView2<f64>,
    cells: &[u32],
    batch: &[u32],
    count: usize,
) -> Array2<f64> {
    let (mut sums, mut changed) = (Array2::zeros((count, scores.ncols())), vec![0.0; count]);
    for (raw, &cell) in raw.outer_iter().zip(cells) {
        let (change, index) = (
            &raw - &scores.row(cell as usize),
            batch[cell as usize] as usize,
        );
        sums.row_mut(index).scaled_add(1.0, &change);
        changed[index] += f64::from(change.iter().any(|&x| x != 0.0));
    }
    for (mut sum, changed) in sums.outer_iter_mut().zip(changed) {
        sum /= f64::max(changed, 1.0);
    }
    sums
}

pub(super) fn has_data(scores: ArrayView2<f64>, cell: usize) -> bool {
    scores.row(cell).iter().any(|&x| x != 0.0)
}

#[cfg(test)]
mod tests {
    use ndarray::Array1;
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;

    const DIMS: usize = 12;

    /// Each batch is a path through runs of cells, given as (domain, length), and is moved by
    /// `effect` times its index in every dimension. Returns the largest error in an offset.
    fn error(batches: &[&[(usize, usize)]], effect: f64) -> f64 {
        let mut rng = crate::random::stream(1, 0);
        let (mut values, mut batch) = (Vec::new(), Vec::new());
        for (index, runs) in batches.iter().enumerate() {
            for domain in runs.iter().flat_map(|&(domain, size)| vec![domain; size]) {
                let mean = |k| 8.0 * f64::from(k == domain) + effect * index as f64;
                values.extend((0..DIMS).map(|k| mean(k) + rng.sample::<f64, _>(StandardNormal)));
                batch.push(index as u32);
            }
        }
        let scores = Array2::from_shape_vec((batch.len(), DIMS), values).unwrap();
        let edges: Vec<_> = (1..batch.len() as u32).map(|i| (i - 1, i)).collect();
        let graph = Graph::from_edges(batch.len(), &edges);
        let (expected, control) = (Array2::zeros((batches.len(), DIMS)), Control::default());
        let found = align(
            scores.view(),
            &graph,
            &batch,
            expected.view(),
            &Calibration::default(),
            &control,
        );
        let offsets = found.unwrap().offsets;
        let truth = Array1::from_shape_fn(batches.len(), |index| -effect * index as f64);
        let errors = (&offsets - &offsets.row(0)).t().to_owned() - truth;
        errors.fold(0.0, |most, x| x.abs().max(most))
    }

    #[test]
    fn a_domain_of_one_batch_does_not_move_the_others() {
        let batches: [&[_]; 2] = [&[(0, 500), (1, 500)], &[(0, 200), (1, 300), (2, 400)]];
        for effect in [0.0, 1.0, 20.0] {
            assert!(error(&batches, effect) < 0.5);
        }
    }

    #[test]
    fn a_batch_can_match_domains_that_the_largest_lacks() {
        let first = [(0, 500), (1, 500)];
        let second = [(0, 200), (1, 200), (2, 200), (3, 200)];
        assert!(error(&[&first, &second, &[(2, 300), (3, 100)]], 3.0) < 0.5);
    }

    #[test]
    fn a_batch_of_one_domain_takes_the_nearest() {
        assert!(error(&[&[(0, 900), (1, 100)], &[(1, 200)]], 0.7) < 0.6);
    }
}
