//! Tells tissue that a fit has not seen.

use baysc_core::novelty::{Parts, novelty, outlying_distances};
use extendr_api::prelude::*;

use crate::convert::{
    as_labels, as_matrices, field, read_calibration, read_labels, read_list, zero_based,
};
use crate::{bridge, graph};

/// `view` has the cells' `scores`, the `means` and `homes` of the fit's parts, and the `calibration`.
#[extendr]
fn rust_novelty(view: List, domain: &[i32], graph: List, batch: &[i32], threads: i32) -> List {
    bridge::respond(|| {
        let matrices = [field(&view, "scores")?, field(&view, "means")?];
        let (matrices, graph) = (as_matrices(&matrices)?, graph::from_r(&graph)?);
        let parts = Parts {
            means: matrices[1],
            homes: &read_labels(&view, "homes")?,
        };
        let calibration = read_calibration(&read_list(&view, "calibration")?)?;
        let (labels, batch) = (as_labels(domain), zero_based(batch));
        bridge::compute(threads, &Robj::from(()), |control| {
            novelty(
                matrices[0],
                &parts,
                (&labels, &batch),
                &graph,
                &calibration,
                control,
            )
        })
    })
}

/// `gaps` is batches by features, and `domains` domains by features.
#[extendr]
fn rust_outlying_distances(gaps: Robj, domains: Robj, units: &[f64]) -> List {
    bridge::respond(|| {
        let matrices = [gaps, domains];
        let matrices = as_matrices(&matrices)?;
        Ok(outlying_distances(matrices[0], matrices[1], units.into())?.to_vec())
    })
}

extendr_module! {
    mod novelty;
    fn rust_novelty;
    fn rust_outlying_distances;
}
