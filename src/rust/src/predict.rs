//! Brings new cells to the embedding of a fit.

use baysc_core::Calibration;
use baysc_core::batch::{self, Anchors, Bulk};
use extendr_api::prelude::*;

use crate::convert::{
    Matrix, as_matrices, matrix_to_r, new_matrix, read, read_calibration, zero_based,
};
use crate::{bridge, graph};

#[derive(TryFromList)]
struct GivenBulk {
    sums: Matrix,
    detected: Matrix,
}

#[derive(TryFromList)]
struct StoredAnchors {
    centres: Matrix,
    sizes: Vec<f64>,
    spread: f64,
}

/// `cells` may be empty.
#[extendr]
fn rust_factors_towards(new: List, fitted: List, cells: &[f64]) -> List {
    bridge::respond(|| {
        let given: [GivenBulk; 2] = [read(&new)?, read(&fitted)?];
        let [new, fitted] = given.each_ref().map(|bulk| Bulk {
            sums: bulk.sums.view(),
            detected: bulk.detected.view(),
        });
        Ok(matrix_to_r(&batch::factors_towards(&new, &fitted, cells)))
    })
}

/// The `map` that completes the scores on the `present` rows of the `axes`, and the share that is `kept`.
#[extendr]
fn rust_complete(axes: Robj, present: &[i32], anchors: List, calibration: List) -> List {
    bridge::respond(|| {
        let (axes, calibration) = ([axes], read_calibration(&calibration)?);
        let present: Vec<usize> = zero_based(present)
            .into_iter()
            .map(|x| x as usize)
            .collect();
        let found = batch::complete(
            as_matrices(&axes)?[0],
            &present,
            &read_anchors(&anchors)?,
            &calibration,
        )?;
        Ok(list!(map = matrix_to_r(&found.map), kept = found.kept))
    })
}

fn read_anchors(anchors: &List) -> baysc_core::Result<Anchors> {
    let stored: StoredAnchors = read(anchors)?;
    Ok(Anchors {
        centres: stored.centres.view().to_owned(),
        sizes: stored.sizes.into(),
        spread: stored.spread,
    })
}

/// `choices` holds the raw scores, and then those after factors if there are any.
#[extendr]
fn rust_place(choices: List, graph: List, batch: &[i32], anchors: List, threads: i32) -> List {
    bridge::respond(|| {
        let choices: Vec<Robj> = choices.values().collect();
        let (choices, graph) = (as_matrices(&choices)?, graph::from_r(&graph)?);
        let (batch, usual) = (zero_based(batch), Calibration::default());
        let anchors = read_anchors(&anchors)?;
        new_matrix(choices[0].dim(), |placed| {
            bridge::compute(threads, &Robj::from(()), |control| {
                batch::place(&choices, &graph, &batch, &anchors, placed, &usual, control)
            })
        })
    })
}

extendr_module! {
    mod predict;
    fn rust_factors_towards;
    fn rust_complete;
    fn rust_place;
}
