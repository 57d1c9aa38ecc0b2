//! Aligns the batches of an embedding for R.

use baysc_core::Result;
use baysc_core::align::{Anchors, align};
use extendr_api::prelude::*;

use crate::convert::{as_matrices, matrix_to_r, number, read_matrix, read_vector};
use crate::{bridge, graph};

/// `batch` holds a factor's codes. `reference` is an earlier result's, or an empty list.
#[extendr]
fn rust_align(
    scores: Robj,
    graph: List,
    batch: &[i32],
    expected: Robj,
    reference: List,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let matrices = [scores, expected];
        let (matrices, graph) = (as_matrices(&matrices)?, graph::from_r(&graph)?);
        let batch: Vec<u32> = batch.iter().map(|&x| x.wrapping_sub(1) as u32).collect();
        let given = (!reference.is_empty()).then(|| read_anchors(&reference));
        let given = given.transpose()?;
        let found = bridge::compute(threads, &Robj::from(()), |control| {
            align(matrices[0], &graph, &batch, matrices[1], given, control)
        })?;
        let anchors = found.reference;
        Ok(list!(
            offsets = matrix_to_r(&found.offsets),
            misfits = found.misfits,
            reference = list!(
                centres = matrix_to_r(&anchors.centres),
                sizes = anchors.sizes.to_vec(),
                spread = anchors.spread
            )
        ))
    })
}

fn read_anchors(anchors: &List) -> Result<Anchors> {
    Ok(Anchors {
        centres: read_matrix(anchors, "centres")?,
        sizes: read_vector(anchors, "sizes")?.into(),
        spread: number(anchors, "spread")?,
    })
}

extendr_module! {
    mod align;
    fn rust_align;
}
