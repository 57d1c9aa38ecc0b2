//! Labels new cells with a fit of format 1, whose field names are fixed.

use baysc_core::Result;
use baysc_core::atlas::format1::{self, Anchors, Averaging, Classifier, Frame, Scores, Totals};
use extendr_api::prelude::*;

use crate::convert::{
    as_matrices, field, malformed, matrix_to_r, new_matrix, number, read_indices, read_matrix,
    read_vector, zero_based,
};
use crate::{bridge, graph};

/// `new` and `fitted` have the matrices `sums` and `detected`. `cells` may be empty.
#[extendr]
fn rust_format1_factors(new: List, fitted: List, cells: &[f64]) -> List {
    bridge::respond(|| {
        let read = |totals| {
            Ok([
                read_matrix(totals, "sums")?,
                read_matrix(totals, "detected")?,
            ])
        };
        let matrices = [read(&new)?, read(&fitted)?];
        let [new, fitted] = matrices.each_ref().map(|[sums, detected]| Totals {
            sums: sums.view(),
            detected: detected.view(),
        });
        Ok(matrix_to_r(&format1::factors_towards(&new, &fitted, cells)))
    })
}

/// `scores` holds the raw scores, and then those after factors if there are any.
#[extendr]
fn rust_format1_place(
    scores: List,
    sizes: &[f64],
    graph: List,
    batch: &[i32],
    anchors: List,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let scores: Vec<Robj> = scores.values().collect();
        let (scores, graph, batch) = (
            as_matrices(&scores)?,
            graph::from_r(&graph)?,
            zero_based(batch),
        );
        let scores = Scores {
            raw: scores[0],
            scaled: scores.get(1).copied(),
            sizes,
        };
        let anchors = Anchors {
            centres: read_matrix(&anchors, "centres")?,
            sizes: read_vector(&anchors, "sizes")?.into(),
            spread: number(&anchors, "spread")?,
        };
        new_matrix(scores.raw.dim(), |placed| {
            bridge::compute(threads, &Robj::from(()), |control| {
                format1::place(&scores, &graph, &batch, &anchors, placed, control)
            })
        })
    })
}

/// `settings` has the parts of the fit's frame, `lambda`, `seed` and the domains' `groups`.
#[extendr]
fn rust_format1_label(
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
                unpooled: number(&classifier, "unpooled").unwrap_or(0.0) as f32,
                clip: read_clip(&classifier)?,
            },
            slopes: read_matrix(&classifier, "slopes")?,
            intercepts: read_vector(&classifier, "intercepts")?.into(),
            groups: read_indices(&settings, "groups")?
                .into_iter()
                .map(|x| x as u8)
                .collect(),
        };
        let frame = Frame {
            centre: read_vector(&settings, "centre")?,
            scales: read_vector(&settings, "scales")?,
            clip: read_clip(&settings)?,
            map: read_matrix(&settings, "map")?,
        };
        let (lambda, seed) = (number(&settings, "lambda")?, number(&settings, "seed")?);
        let labels = bridge::compute(threads, &Robj::from(()), |control| {
            let rows = frame.profiles(&embeddings, control)?;
            classifier.label(&rows, &graph, lambda, seed as u64, control)
        })?;
        Ok(list!(
            domain = Integers::from_values(labels.iter().map(|x| i32::from(x.0) + 1)),
            uncertainty = Doubles::from_values(labels.iter().map(|x| x.1))
        ))
    })
}

pub fn read_clip(list: &List) -> Result<[f32; 2]> {
    match field(list, "taming")?.as_real_slice() {
        Some(&[power, knee]) => Ok([power as f32, knee as f32]),
        _ => Err(malformed("taming")),
    }
}

extendr_module! {
    mod format1;
    fn rust_format1_factors;
    fn rust_format1_place;
    fn rust_format1_label;
}
