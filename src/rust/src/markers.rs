//! Scores markers for R, from counts that are read in place.

use baysc_core::metrics::markers::{Weights, geometric_sizes, score_markers};
use extendr_api::prelude::*;

use crate::bridge::{compute, respond};
use crate::convert::{Matrix, matrix_to_r, read, zero_based};
use crate::counts::counts;

#[derive(TryFromList)]
struct GivenWeights {
    effect: Matrix,
    auc: Matrix,
}

/// `sizes` is empty for values that are logged already.
#[extendr]
fn rust_score_markers(
    view: List,
    sizes: &[f64],
    domain: &[i32],
    weights: List,
    threads: i32,
) -> List {
    respond(|| {
        let weights: GivenWeights = read(&weights)?;
        let weights = Weights {
            effect: weights.effect.view(),
            auc: weights.auc.view(),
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
