//! Removes batch effects for R.

use baysc_core::batch::{self, PseudoBulk};
use extendr_api::prelude::*;
use ndarray::Array2;

use crate::convert::{
    as_matrices, field, matrix_to_r, new_matrix, read_calibration, read_indices, read_vector,
    zero_based,
};
use crate::{bridge, graph};

/// Features by batches. Given the number of `cells` in each batch, depths are made equal too.
#[extendr]
fn rust_batch_factors(sums: Robj, detected: Robj, cells: &[f64], calibration: List) -> List {
    bridge::respond(|| {
        let totals = [sums, detected];
        let totals = as_matrices(&totals)?;
        let bulk = PseudoBulk {
            sums: totals[0],
            detected: totals[1],
        };
        let mut factors = bulk.factors(&read_calibration(&calibration)?);
        if !cells.is_empty() {
            batch::equalise_depth(&mut factors, bulk.sums, cells);
        }
        Ok(matrix_to_r(&factors))
    })
}

/// `batch` holds a factor's codes. `probe` is empty, or has some `cells` and their `scores` without
/// factors. The aligned scores are `NULL` if there is one batch.
#[extendr]
fn rust_align(
    embedded: List,
    graph: List,
    batch: &[i32],
    probe: List,
    calibration: List,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let (scores, graph) = ([field(&embedded, "scores")?], graph::from_r(&graph)?);
        let (scores, calibration) = (as_matrices(&scores)?[0], read_calibration(&calibration)?);
        let (count, batch) = (
            batch.iter().copied().fold(1, i32::max) as usize,
            zero_based(batch),
        );
        let expected = if probe.is_empty() {
            Array2::zeros((count, scores.ncols()))
        } else {
            let (raw, cells) = ([field(&probe, "scores")?], read_indices(&probe, "cells")?);
            batch::offsets_undoing_factors(scores, as_matrices(&raw)?[0], &cells, &batch, count)
        };
        let found = bridge::compute(threads, &Robj::from(()), |control| {
            batch::align(
                scores,
                &graph,
                &batch,
                expected.view(),
                &calibration,
                control,
            )
        })?;
        let mut aligned = Robj::from(());
        if count > 1 {
            let sizes = read_vector(&embedded, "size")?;
            aligned = new_matrix(scores.dim(), |mut aligned| {
                aligned.assign(&scores);
                found.apply(aligned, &batch, &sizes);
                Ok(())
            })?
            .into();
        }
        let anchors = found.reference;
        Ok(list!(
            scores = aligned,
            anchors = list!(
                centres = matrix_to_r(&anchors.centres),
                sizes = anchors.sizes.to_vec(),
                spread = anchors.spread
            )
        ))
    })
}

extendr_module! {
    mod batch;
    fn rust_batch_factors;
    fn rust_align;
}
