//! Finds the offset that brings each batch of an embedding onto the others.
//!
//! Matching the batches' means would move shared domains apart wherever their shares differ. So
//! each batch is summarised by [`Anchors`], and only the anchors that find a partner count.

mod anchors;
mod matching;

pub use anchors::Anchors;

use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::error::require;
use crate::graph::Graph;
use crate::{Control, Result};
use matching::Matching;

pub struct Alignment {
    /// Batches by dimensions: what to add to each cell that is not empty.
    pub offsets: Array2<f64>,
    /// How far each batch's anchors stay from the reference, on a log scale.
    pub misfits: Vec<f64>,
    /// What new batches can be aligned with.
    pub reference: Anchors,
}

/// Aligns the batches of `scores`, in which an empty cell's row is zero, with a fixed `reference`,
/// or else with the largest batch and all that were aligned before.
///
/// `expected` has a row for each batch, the offset that it would need if there were no batch
/// effect. It decides between matches that are equally good.
pub fn align(
    scores: ArrayView2<f64>,
    graph: &Graph,
    batch: &[u32],
    expected: ArrayView2<f64>,
    reference: Option<Anchors>,
    control: &Control,
) -> Result<Alignment> {
    let (count, width) = expected.dim();
    require(
        scores.dim() == (graph.len(), width)
            && batch.len() == graph.len()
            && batch.iter().all(|&index| (index as usize) < count)
            && reference.as_ref().is_none_or(|x| x.has_width(width)),
        "the embedding, the batches and the reference do not belong together",
    )?;
    let mut members = vec![Vec::new(); count];
    for (cell, &index) in batch.iter().enumerate() {
        if has_data(scores, cell) {
            members[index as usize].push(cell);
        }
    }
    let anchors = members.par_iter().map(|cells| {
        control.check()?;
        Anchors::new(scores, graph, batch, cells)
    });
    let anchors = anchors.collect::<Result<Vec<_>>>()?;
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(members[index].len()));

    let (grows, mut expected) = (reference.is_none(), expected.to_owned());
    let mut reference = reference.unwrap_or_else(|| {
        let first = order.remove(0);
        expected = &expected - &expected.row(first);
        anchors[first].clone()
    });
    let (mut offsets, mut misfits) = (Array2::zeros((count, width)), vec![0.0; count]);
    for index in order {
        control.check()?;
        if anchors[index].sizes.is_empty() || reference.sizes.is_empty() {
            continue;
        }
        let matching = Matching::new(&anchors[index], &reference);
        // In a fit, a little error splits a domain by batch. Under fixed domains it is harmless, and
        // the polish would only draw part of a gradient towards the rest.
        let offset = matching.best_offset(expected.row(index), grows);
        misfits[index] = matching.misfit(&offset);
        offsets.row_mut(index).assign(&offset);
        if grows {
            let novel = matching.unmatched(&offset);
            reference.adopt(&anchors[index], &novel, &offset);
        }
    }
    Ok(Alignment {
        offsets,
        misfits,
        reference,
    })
}

fn has_data(scores: ArrayView2<f64>, cell: usize) -> bool {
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
            None,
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
