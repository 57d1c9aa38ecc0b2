//! Removes batch effects for R. A `batch` holds a factor's codes.

use std::sync::Arc;

use baysc_core::Result;
use baysc_core::batch::{self, Anchors, Loadings, Scaling, Variation};
use baysc_core::profile::is_filled;
use extendr_api::prelude::*;
use ndarray::Array2;

use crate::convert::{
    Matrix, as_matrices, matrix_to_r, new_matrix, read, read_calibration, read_native, zero_based,
};
use crate::counts::Cells;
use crate::{bridge, graph};

#[derive(TryFromList)]
struct State {
    scores: Matrix,
    graph: List,
    batch: Vec<i32>,
    calibration: List,
    threads: i32,
    /// What `rust_batch_variation()` gave, once it has been called.
    variation: Robj,
}

#[derive(TryFromList)]
struct Axes {
    loadings: Matrix,
    weights: Vec<f64>,
}

#[derive(TryFromList)]
struct Scaled {
    variance: f64,
    moved: Vec<f64>,
    groups: Vec<i32>,
}

#[extendr]
fn rust_batch_variation(state: List) -> List {
    bridge::respond(|| {
        let variation = with_state(&state, |scores, graph, batch, calibration, control| {
            Variation::new(scores, graph, batch, calibration, control)
        })?;
        Ok(ExternalPtr::new(Arc::new(variation)))
    })
}

/// A new code for each batch.
#[extendr]
fn rust_join_seamless(state: List) -> List {
    bridge::respond(|| {
        let variation = read_variation(&state)?;
        let homes = with_state(&state, |scores, graph, batch, calibration, _| {
            batch::join_seamless(scores, graph, batch, &variation, calibration)
        })?;
        Ok(one_based(&homes))
    })
}

/// The batches of the `state` are units, and `parents` has the batch that each is in.
#[extendr]
fn rust_shifted_units(state: List, parents: &[i32]) -> List {
    bridge::respond(|| {
        let variation = read_variation(&state)?;
        let parents = Vec::from_iter(parents.iter().map(|&x| x as usize - 1));
        with_state(&state, |_, graph, unit, calibration, _| {
            batch::shifted_units(graph, unit, &parents, &variation, calibration)
        })
    })
}

#[extendr]
fn rust_scrambled_batches(state: List) -> List {
    bridge::respond(|| {
        let calibration = read_calibration(&read::<State>(&state)?.calibration)?;
        Ok(batch::scrambled_batches(
            read_variation(&state)?.as_ref(),
            &calibration,
        ))
    })
}

/// `sums` is features by batches.
#[extendr]
fn rust_equalising_factors(sums: Robj, entries: f64) -> List {
    bridge::respond(|| {
        Ok(matrix_to_r(&batch::equalising_factors(
            as_matrices(&[sums])?[0],
            entries,
        )))
    })
}

/// `cells` holds the [`Axes`] too, for every feature.
#[extendr]
fn rust_batch_factors(state: List, cells: List) -> List {
    bridge::respond(|| {
        let (axes, cells): (Axes, Cells) = (read(&cells)?, read(&cells)?);
        let (mut data, variation) = (cells.normaliser()?, read_variation(&state)?);
        let loadings = Loadings {
            values: axes.loadings.view().to_owned(),
            weights: axes.weights.into(),
        };
        let depth = cells.depth()?;
        let found = with_state(&state, |_, _, _, calibration, control| {
            let bias = depth.bias();
            let depth = bias.as_ref().map(|bias| (bias, &depth.sizes[..]));
            batch::fit_factors(
                &mut data,
                depth,
                &variation,
                &loadings,
                calibration,
                control,
            )
        })?;
        Ok(list!(
            logs = matrix_to_r(&found.logs.reversed_axes()),
            spread = found.spread,
            slopes = found.slopes.to_vec(),
            variance = found.scaling.variance,
            moved = found.scaling.moved.to_vec(),
            groups = one_based(&found.scaling.groups)
        ))
    })
}

/// `scaled` is empty, or what `rust_batch_factors()` gave.
#[extendr]
fn rust_align(state: List, scaled: List) -> List {
    bridge::respond(|| {
        let variation = read_variation(&state)?;
        let scaled = (!scaled.is_empty())
            .then(|| read_scaling(&scaled))
            .transpose()?;
        let mut found = None;
        let aligned = new_matrix(read::<State>(&state)?.scores.view().dim(), |mut aligned| {
            with_state(&state, |scores, graph, batch, calibration, control| {
                let alignment = batch::align(
                    scores,
                    graph,
                    batch,
                    &variation,
                    scaled,
                    calibration,
                    control,
                )?;
                aligned.assign(&scores);
                alignment.apply(aligned, &variation);
                found = Some(alignment);
                Ok(())
            })
        })?;
        let found = found.expect("the alignment succeeded");
        Ok(list!(
            scores = aligned,
            offsets = matrix_to_r(&found.offsets),
            shifts = found.shifts.to_vec(),
            groups = one_based(&found.groups),
            doubtful = found.doubtful
        ))
    })
}

/// The regions of all cells together, with which new batches can be matched.
#[extendr]
fn rust_anchors(state: List) -> List {
    bridge::respond(|| {
        let anchors = with_state(&state, |scores, graph, batch, calibration, _| {
            let cells: Vec<usize> = (0..graph.len())
                .filter(|&x| is_filled(scores.row(x)))
                .collect();
            Ok(Anchors::new(
                scores,
                graph,
                batch,
                &cells,
                Array2::eye(scores.ncols()).view(),
                batch::ANCHORS,
                calibration,
            ))
        })?;
        Ok(list!(
            centres = matrix_to_r(&anchors.centres),
            sizes = anchors.sizes.to_vec(),
            spread = anchors.spread
        ))
    })
}

/// `detected` is features by samples.
#[extendr]
fn rust_unshared_features(detected: Robj) -> List {
    bridge::respond(|| Ok(batch::unshared_features(as_matrices(&[detected])?[0])))
}

#[extendr]
fn rust_own_patterns(scores: Robj, values: Robj, samples: &[i32]) -> List {
    bridge::respond(|| {
        let matrices = [scores, values];
        let matrices = as_matrices(&matrices)?;
        batch::own_patterns(matrices[0], matrices[1], &zero_based(samples))
    })
}

fn with_state<T: Send>(
    state: &List,
    work: impl FnOnce(
        ndarray::ArrayView2<f64>,
        &baysc_core::graph::Graph,
        &[u32],
        &baysc_core::Calibration,
        &baysc_core::Control,
    ) -> Result<T>
    + Send,
) -> Result<T> {
    let state: State = read(state)?;
    let (scores, batch) = (state.scores.view(), zero_based(&state.batch));
    let graph = graph::from_r(&state.graph)?;
    let calibration = read_calibration(&state.calibration)?;
    bridge::compute(state.threads, &Robj::from(()), |control| {
        work(scores, &graph, &batch, &calibration, control)
    })
}

fn read_variation(state: &List) -> Result<Arc<Variation>> {
    read_native(&read::<State>(state)?.variation)
}

fn read_scaling(scaled: &List) -> Result<Scaling> {
    let scaled: Scaled = read(scaled)?;
    Ok(Scaling {
        variance: scaled.variance,
        moved: scaled.moved.into(),
        groups: scaled.groups.iter().map(|&x| x as usize - 1).collect(),
    })
}

fn one_based(indices: &[usize]) -> Vec<i32> {
    indices.iter().map(|&index| index as i32 + 1).collect()
}

extendr_module! {
    mod batch;
    fn rust_batch_variation;
    fn rust_join_seamless;
    fn rust_shifted_units;
    fn rust_scrambled_batches;
    fn rust_equalising_factors;
    fn rust_batch_factors;
    fn rust_align;
    fn rust_anchors;
    fn rust_unshared_features;
    fn rust_own_patterns;
}
