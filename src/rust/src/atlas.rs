//! Makes what a fit keeps of its domains, and labels new cells with it.

use baysc_core::adaptive::{self, Averaging, Classifier, Frame, Joined, WIDTH};
use baysc_core::error::require;
use extendr_api::prelude::*;

use crate::adaptive::as_rows;
use crate::convert::{
    as_labels, as_matrices, malformed, matrix_to_r, number, read_matrix, read_vector,
};
use crate::{bridge, graph};

/// `domain` holds a factor's codes. The leaves and merges count from 1 too.
#[extendr]
fn rust_atlas(profiles: Robj, graph: List, domain: &[i32], spatial: bool, threads: i32) -> List {
    bridge::respond(|| {
        let (rows, graph) = (as_rows(&profiles)?, graph::from_r(&graph)?);
        let (classifier, mut tree) = bridge::compute(threads, &Robj::from(()), |control| {
            adaptive::atlas(&rows, &graph, &as_labels(domain), spatial, control)
        })?;
        tree.leaves.iter_mut().for_each(|leaf| *leaf += 1);
        let side = |side: usize| -> Vec<i32> {
            (tree.merges.iter().map(|pair| i32::from(pair[side]) + 1)).collect()
        };
        Ok(list!(
            classifier = list!(
                rounds = classifier.averaging.rounds as i32,
                reach = classifier.averaging.reach,
                taming = classifier.averaging.taming.map(f64::from).to_vec(),
                slopes = matrix_to_r(&classifier.slopes),
                intercepts = classifier.intercepts.to_vec()
            ),
            hierarchy = list!(
                leaves = Raw::from_bytes(&tree.leaves),
                to = side(0),
                from = side(1)
            )
        ))
    })
}

/// `settings` has the parts of the frame and the `map` that made the fit's profiles, `lambda` and `seed`.
#[extendr]
fn rust_transfer(
    scores: List,
    graph: List,
    classifier: List,
    settings: List,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let scores: Vec<Robj> = scores.values().collect();
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let classifier = Classifier {
            averaging: Averaging {
                rounds: number(&classifier, "rounds")? as usize,
                reach: number(&classifier, "reach")?,
                taming: read_taming(&classifier)?,
            },
            slopes: read_matrix(&classifier, "slopes")?,
            intercepts: read_vector(&classifier, "intercepts")?.into(),
        };
        let frame = Frame {
            centre: read_vector(&settings, "centre")?.into(),
            scales: read_vector(&settings, "scales")?,
            taming: read_taming(&settings)?,
        };
        let map = read_matrix(&settings, "map")?;
        require(
            map.nrows() == frame.centre.len() && map.ncols() <= WIDTH,
            "the fit is damaged; fit the model again",
        )?;
        let (lambda, seed) = (number(&settings, "lambda")?, number(&settings, "seed")?);
        let labels = bridge::compute(threads, &Robj::from(()), |control| {
            let rows = Joined::within(frame, &embeddings, control)?.profiles(&map, control)?;
            classifier.label(&rows, &graph, lambda, seed as u64, control)
        })?;
        Ok(list!(
            domain = Integers::from_values(labels.iter().map(|x| i32::from(x.0) + 1)),
            uncertainty = Doubles::from_values(labels.iter().map(|x| x.1))
        ))
    })
}

fn read_taming(list: &List) -> baysc_core::Result<[f32; 2]> {
    match read_vector(list, "taming")?[..] {
        [power, knee] => Ok([power as f32, knee as f32]),
        _ => Err(malformed("taming")),
    }
}

extendr_module! {
    mod atlas;
    fn rust_atlas;
    fn rust_transfer;
}
