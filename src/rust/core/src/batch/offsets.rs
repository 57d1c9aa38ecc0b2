//! Finds the offset that brings each batch of an embedding onto the others.
//!
//! The part of a batch effect that lies in the directions of tissue cannot be read off the means.
//! Where effects are large enough for that part to matter, the regions of the batches are matched.

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis};
use rayon::prelude::*;

use super::kinship::{group_batches, share_tissue};
use super::matching::Matching;
use super::{Anchors, Scaling, Variation};
use crate::graph::Graph;
use crate::spectrum::Spectrum;
use crate::{Calibration, Control, Result};

/// Times that every batch is matched with the others.
const ROUNDS: usize = 2;
/// Among more batches than this, the others hardly move as a whole, so later rounds only refine.
const MANY: usize = 50;
/// They also describe the tissue so well together that each needs only one anchor for so many cells.
const MANY_CELLS_PER_ANCHOR: usize = 30;
const FEWEST_ANCHORS: usize = 8;

pub struct Alignment {
    /// Batches by dimensions: what to add to each cell that is not empty.
    pub offsets: Array2<f64>,
    /// Batches of different groups were not corrected towards each other.
    pub groups: Vec<usize>,
    /// How far each batch was moved in all, in standard deviations of the tissue within batches.
    pub shifts: Array1<f64>,
    /// Whether a batch was moved as far as tissues lie apart, although none of its own variation
    /// shows that it holds the same tissue as the others.
    pub doubtful: Vec<bool>,
}

/// `scaling` is what was done to the counts, if there are any.
pub fn align(
    scores: ArrayView2<f64>,
    graph: &Graph,
    batch: &[u32],
    variation: &Variation,
    scaling: Option<Scaling>,
    calibration: &Calibration,
    control: &Control,
) -> Result<Alignment> {
    let differences = variation.differences();
    let Scaling {
        groups,
        variance: removed,
        moved,
    } = match scaling {
        Some(scaling) => scaling,
        None => Scaling {
            groups: group_batches(&differences, &variation.contrasts, calibration),
            variance: 0.0,
            moved: Array1::zeros(differences.sizes.len()),
        },
    };
    let effects = differences.effects(&groups, calibration)?;
    let mut offsets = -effects.values;

    let tissue = variation.tissue.dot(&variation.tissue.t());
    let vectors = Spectrum::new(tissue.view())?.leading(usize::MAX).vectors;
    let variance = effects.variance + removed;
    if variance > 0.0 && vectors.ncols() > 0 {
        let anchors = variation
            .members
            .par_iter()
            .enumerate()
            .map(|(index, cells)| {
                control.check()?;
                let most = anchor_count(cells.len(), groups.len());
                let axes = vectors.view();
                let anchors = Anchors::new(scores, graph, batch, cells, axes, most, calibration);
                Ok(anchors.moved(&offsets.row(index).dot(&vectors)))
            });
        let (sizes, mut anchors) = (&differences.sizes, anchors.collect::<Result<Vec<_>>>()?);
        for round in 0..ROUNDS {
            let moves = (0..groups.len()).into_par_iter().map(|index| {
                let kin = (0..groups.len()).filter(|&x| x != index && groups[x] == groups[index]);
                let others: f64 = kin.clone().map(|x| sizes[x]).sum();
                if others == 0.0 || sizes[index] == 0.0 {
                    return Ok(Array1::zeros(vectors.ncols()));
                }
                let reference = Anchors::pooled(kin.map(|x| &anchors[x]));
                let matching = Matching::new(&anchors[index], &reference, variance, calibration);
                let expected = -offsets.row(index).dot(&vectors);
                let offset = match round > 0 && groups.len() > MANY {
                    true => matching.refine(Array1::zeros(expected.len()), expected.view()),
                    false => matching.best_offset(expected.view()),
                };
                // The others come the rest of the way.
                control
                    .check()
                    .map(|()| offset * others / (others + sizes[index]))
            });
            for (index, step) in moves.collect::<Result<Vec<_>>>()?.iter().enumerate() {
                anchors[index].centres += step;
                offsets.row_mut(index).scaled_add(1.0, &vectors.dot(step));
            }
        }
    }
    // Blank tissue has no variation of its own, and the noise of one score stands in for it.
    let unit = tissue
        .diag()
        .sum()
        .max(variation.variances.mean().unwrap_or(0.0));
    let shifts = ((moved + offsets.pow2().sum_axis(Axis(1))) / unit.max(f64::MIN_POSITIVE)).sqrt();
    let shares = share_tissue(&variation.contrasts, &groups, calibration);
    let doubtful = shares
        .iter()
        .zip(&shifts)
        .map(|(&shares, &shift)| !shares && shift > 1.0);
    Ok(Alignment {
        doubtful: doubtful.collect(),
        offsets,
        groups,
        shifts,
    })
}

/// For a batch of so many `cells`, among so many `batches`.
fn anchor_count(cells: usize, batches: usize) -> usize {
    match batches > MANY {
        true => (cells / MANY_CELLS_PER_ANCHOR).clamp(FEWEST_ANCHORS, super::ANCHORS),
        false => super::ANCHORS,
    }
}

impl Alignment {
    /// Adds its batch's offset to the scores of each cell that is not empty.
    pub fn apply(&self, mut scores: ArrayViewMut2<f64>, variation: &Variation) {
        let columns = scores.axis_iter_mut(Axis(1)).into_par_iter();
        columns
            .zip(self.offsets.axis_iter(Axis(1)))
            .for_each(|(mut column, offsets)| {
                for (cells, offset) in variation.members.iter().zip(offsets) {
                    cells.iter().for_each(|&cell| column[cell] += offset);
                }
            });
    }
}

#[cfg(test)]
mod tests {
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
        let (calibration, control) = (Calibration::default(), Control::default());
        let variation =
            Variation::new(scores.view(), &graph, &batch, &calibration, &control).unwrap();
        let found = align(
            scores.view(),
            &graph,
            &batch,
            &variation,
            None,
            &calibration,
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
