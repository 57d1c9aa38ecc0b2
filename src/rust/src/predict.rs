//! Labels new cells with a fit.

use baysc_core::Calibration;
use baysc_core::atlas::{self, Classifier};
use baysc_core::batch::{self, Anchors, Bulk};
use baysc_core::profile::{Averaging, Embeddings};
use extendr_api::prelude::*;

use crate::convert::{
    as_matrices, matrix_to_r, new_matrix, number, read_clip, read_frame, read_indices, read_matrix,
    read_vector, zero_based,
};
use crate::{bridge, graph};

/// `new` and `fitted` have the matrices `sums` and `detected`. `cells` may be empty.
#[extendr]
fn rust_factors_towards(new: List, fitted: List, cells: &[f64]) -> List {
    bridge::respond(|| {
        let read = |bulk| Ok([read_matrix(bulk, "sums")?, read_matrix(bulk, "detected")?]);
        let matrices = [read(&new)?, read(&fitted)?];
        let [new, fitted] = matrices.each_ref().map(|[sums, detected]| Bulk {
            sums: sums.view(),
            detected: detected.view(),
        });
        Ok(matrix_to_r(&batch::factors_towards(&new, &fitted, cells)))
    })
}

/// `choices` holds the raw scores, and then those after factors if there are any.
#[extendr]
fn rust_place(choices: List, graph: List, batch: &[i32], anchors: List, threads: i32) -> List {
    bridge::respond(|| {
        let choices: Vec<Robj> = choices.values().collect();
        let (choices, graph) = (as_matrices(&choices)?, graph::from_r(&graph)?);
        let (batch, usual) = (zero_based(batch), Calibration::default());
        let anchors = Anchors {
            centres: read_matrix(&anchors, "centres")?,
            sizes: read_vector(&anchors, "sizes")?.into(),
            spread: number(&anchors, "spread")?,
        };
        new_matrix(choices[0].dim(), |placed| {
            bridge::compute(threads, &Robj::from(()), |control| {
                batch::place(&choices, &graph, &batch, &anchors, placed, &usual, control)
            })
        })
    })
}

/// `settings` has the parts of the fit's frame, `lambda`, `seed` and the domains' `groups`.
#[extendr]
fn rust_label(scores: List, graph: List, classifier: List, settings: List, threads: i32) -> List {
    bridge::respond(|| {
        let scores: Vec<Robj> = scores.values().collect();
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let rounds = read_vector(&classifier, "rounds")?;
        let averaging = Averaging {
            rounds: std::array::from_fn(|k| {
                rounds.get(k).map_or(0.0, |&x| x.clamp(0.0, 100.0) as f32)
            }),
            clip: read_clip(&classifier)?,
        };
        let classifier = Classifier {
            slopes: read_matrix(&classifier, "slopes")?,
            intercepts: read_vector(&classifier, "intercepts")?.into(),
        };
        let groups = read_indices(&settings, "groups")?;
        let groups: Vec<u8> = groups.into_iter().map(|group| group as u8).collect();
        let (frame, map) = (read_frame(&settings)?, read_matrix(&settings, "map")?);
        let (lambda, seed) = (number(&settings, "lambda")?, number(&settings, "seed")?);
        let labels = bridge::compute(threads, &Robj::from(()), |control| {
            let rows = Embeddings::within(frame, &embeddings, control)?.profiles(&map, control)?;
            let model = (&classifier, &averaging);
            atlas::label(model, &groups, &rows, &graph, lambda, seed as u64, control)
        })?;
        Ok(list!(
            domain = Integers::from_values(labels.iter().map(|x| i32::from(x.0) + 1)),
            uncertainty = Doubles::from_values(labels.iter().map(|x| x.1))
        ))
    })
}

extendr_module! {
    mod predict;
    fn rust_factors_towards;
    fn rust_place;
    fn rust_label;
}
