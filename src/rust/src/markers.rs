//! Scores markers for R, from counts that are read in place.

use baysc_core::metrics::markers::{Weights, geometric_sizes, score_markers};
use extendr_api::prelude::*;

use crate::bridge::{compute, respond};
use crate::convert::{as_matrices, field, matrix_to_r, zero_based};
use crate::embed::counts;

/// `sizes` is empty for values that are logged already. `weights` has the matrices `effect` and `auc`.
#[extendr]
fn rust_score_markers(
    view: List,
    sizes: &[f64],
    domain: &[i32],
    weights: List,
    threads: i32,
) -> List {
    respond(|| {
        let matrices = [field(&weights, "effect")?, field(&weights, "auc")?];
        let matrices = as_matrices(&matrices)?;
        let weights = Weights {
            effect: matrices[0],
            auc: matrices[1],
        };
        let (counts, sizes) = (counts(&view)?, Some(sizes).filter(|x| !x.is_empty()));
        let found = compute(threads, &().into(), |control| {
            score_markers(&counts, sizes, &zero_based(domain), &weights, control)
        })?;
        Ok(list!(
            mean = matrix_to_r(&found.mean),
            detected = matrix_to_r(&found.detected),
            effect = matrix_to_r(&found.effect),
            auc = matrix_to_r(&found.auc)
        ))
    })
}

#[extendr]
fn rust_geometric_sizes(view: List, threads: i32) -> List {
    respond(|| {
        let counts = counts(&view)?;
        compute(threads, &().into(), |_| Ok(geometric_sizes(&counts)))
    })
}

extendr_module! {
    mod markers;
    fn rust_score_markers;
    fn rust_geometric_sizes;
}
