//! Scores of one labelling against another. Labels arrive as 0-based codes.

use baysc_core::metrics::{
    Contingency, Information, composition_distances, moran, pseudo_deviance, spari,
};
use extendr_api::prelude::*;

use crate::convert::{as_labels, as_matrices, matrix_to_r};
use crate::{bridge, graph};

#[extendr]
fn rust_agreement(truth: &[i32], domain: &[i32]) -> List {
    bridge::respond(|| {
        bridge::compute(1, &().into(), |control| {
            let table = Contingency::new(&codes(truth), &codes(domain))?;
            let scores = Information::new(&table, control)?;
            Ok([table.ari(), scores.ami, scores.nmi, scores.homogeneity])
        })
    })
}

#[extendr]
fn rust_spari(truth: &[i32], domain: &[i32], x: &[f64], y: &[f64]) -> List {
    bridge::respond(|| {
        bridge::compute(1, &().into(), |control| {
            spari(&codes(truth), &codes(domain), x, y, control)
        })
    })
}

#[extendr]
fn rust_moran(domain: &[i32], graph: List) -> List {
    bridge::respond(|| moran(&codes(domain), graph::from_r(&graph)?.as_ref()))
}

/// `domain` holds a factor's codes.
#[extendr]
fn rust_pseudo_deviance(domain: &[i32], graph: List) -> List {
    bridge::respond(|| pseudo_deviance(&as_labels(domain), graph::from_r(&graph)?.as_ref()))
}

/// `sums` is features by groups.
#[extendr]
fn rust_composition_distances(sums: Robj) -> List {
    bridge::respond(|| {
        Ok(matrix_to_r(&composition_distances(
            as_matrices(&[sums])?[0],
        )))
    })
}

fn codes(labels: &[i32]) -> Vec<u32> {
    labels.iter().map(|&label| label as u32).collect()
}

extendr_module! {
    mod metrics;
    fn rust_agreement;
    fn rust_spari;
    fn rust_moran;
fn rust_pseudo_deviance;
    fn rust_composition_distances;
}
