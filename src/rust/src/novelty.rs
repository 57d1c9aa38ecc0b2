//! Tells tissue that a fit has not seen.

use baysc_core::novelty::{Parts, novelty, outlying_distances};
use extendr_api::prelude::*;

use crate::convert::{Matrix, as_labels, as_matrices, read, read_calibration, zero_based};
use crate::{bridge, graph};

#[derive(TryFromList)]
struct Compared {
    scores: Matrix,
    /// Of the fit's parts.
    means: Matrix,
    homes: Vec<i32>,
    calibration: List,
}

#[extendr]
fn rust_novelty(compared: List, domain: &[i32], graph: List, batch: &[i32], threads: i32) -> List {
    bridge::respond(|| {
        let (compared, graph) = (read::<Compared>(&compared)?, graph::from_r(&graph)?);
        let parts = Parts {
            means: compared.means.view(),
            homes: &as_labels(&compared.homes),
        };
        let (scores, calibration) = (
            compared.scores.view(),
            read_calibration(&compared.calibration)?,
        );
        let (labels, batch) = (as_labels(domain), zero_based(batch));
        bridge::compute(threads, &Robj::from(()), |control| {
            novelty(
                scores,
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
