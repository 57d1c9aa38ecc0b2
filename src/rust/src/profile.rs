//! Makes profiles for R. They stay in native memory.

use std::sync::{Arc, Mutex, MutexGuard};

use baysc_core::Result;
use baysc_core::profile::{self, Directions, Embeddings, Frame, Row};
use extendr_api::prelude::*;
use rayon::prelude::*;

use crate::convert::{
    Matrix, as_labels, as_matrices, clip_to_r, matrix_to_r, read, read_calibration, read_clip,
    read_native,
};
use crate::{bridge, graph};

#[derive(TryFromList)]
struct Modalities {
    scores: List,
    /// Empty to have them learnt.
    weights: Vec<f64>,
    /// The indices of those that hold cell types.
    typed: Vec<i32>,
    /// Whether their cells were segmented, and so may hold some of each other's molecules.
    segmented: bool,
    samples: Vec<i32>,
}

#[derive(TryFromList)]
struct Basis {
    rows: Robj,
    frame: StoredFrame,
}

#[derive(TryFromList)]
struct StoredFrame {
    centre: Vec<f64>,
    scales: Vec<f64>,
    clip: Vec<f64>,
    map: Matrix,
}

/// The plain profiles are made only if `plain` asks for them or there is no spatial pattern, and
/// the spatial ones if there is or `spatial` asks.
#[extendr]
fn rust_profiles(
    data: List,
    graph: List,
    spatial: bool,
    plain: bool,
    calibration: List,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let calibration = read_calibration(&calibration)?;
        let data: Modalities = read(&data)?;
        let (scores, weights) = (Vec::from_iter(data.scores.values()), data.weights);
        let samples = Vec::from_iter(data.samples.iter().map(|&x| x as u32 - 1));
        let typed = Vec::from_iter((1..=scores.len() as i32).map(|m| data.typed.contains(&m)));
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let weights = Some(&weights[..]).filter(|given| !given.is_empty());
        let (frame, directions, profiles) = bridge::compute(threads, &Robj::from(()), |control| {
            let scaled = Embeddings::new(&embeddings, &calibration, control)?;
            let mut found = Directions::new(
                &scaled,
                (&graph, &samples),
                weights,
                &typed,
                &calibration,
                control,
            )?;
            let make =
                |wanted: bool, map| wanted.then(|| scaled.profiles(map, control)).transpose();
            let rows = make(spatial || found.patterned, &found.spatial)?;
            if let Some(rows) = rows.as_ref().filter(|_| data.segmented) {
                found.patterned &= !profile::is_spill_over(rows, &graph, &calibration);
            }
            let profiles = [rows, make(plain || !found.patterned, &found.plain)?];
            Ok((scaled.frame, found, profiles))
        })?;
        let [spatial, plain] = profiles.map(|rows| match rows {
            Some(rows) => hold(rows),
            None => Robj::from(()),
        });
        Ok(list!(
            spatial = spatial,
            plain = plain,
            frame = list!(
                centre = frame.centre.to_vec(),
                scales = frame.scales,
                clip = clip_to_r(frame.clip)
            ),
            maps = list!(
                spatial = matrix_to_r(&directions.spatial),
                plain = matrix_to_r(&directions.plain)
            ),
            weights = directions.weights,
            candidates = directions.candidates,
            patterned = directions.patterned
        ))
    })
}

/// The domains by modalities matrix, a row after a row. `domain` holds a factor's codes.
#[extendr]
fn rust_profile_support(scores: List, domain: &[i32]) -> List {
    bridge::respond(|| {
        let scores: Vec<Robj> = scores.values().collect();
        let (embeddings, labels) = (as_matrices(&scores)?, as_labels(domain));
        let support = bridge::compute(1, &Robj::from(()), |control| {
            profile::modality_support(&embeddings, &labels, control)
        })?;
        Ok(support.into_iter().collect::<Vec<f64>>())
    })
}

/// Room for the profiles of so many `cells`.
#[extendr]
fn rust_reserve_profiles(cells: i32) -> List {
    bridge::respond(|| Ok(hold(Vec::with_capacity(cells as usize))))
}

/// Appends the profiles of some cells' `scores` to the `rows` of a `basis`, under its `frame`.
#[extendr]
fn rust_append_profiles(basis: List, scores: List, threads: i32) -> List {
    bridge::respond(|| {
        let (scores, basis) = (Vec::from_iter(scores.values()), read::<Basis>(&basis)?);
        let (embeddings, map) = (as_matrices(&scores)?, basis.frame.map.view().to_owned());
        let frame = Frame {
            centre: basis.frame.centre.into(),
            scales: basis.frame.scales,
            clip: read_clip(&basis.frame.clip)?,
        };
        let all = read_native(&basis.rows)?;
        bridge::compute(threads, &Robj::from(()), |control| {
            let rows = Embeddings::within(frame, &embeddings, control)?.profiles(&map, control)?;
            lock(&all).par_extend(rows);
            Ok(())
        })
    })
}

fn hold(rows: Vec<Row>) -> Robj {
    ExternalPtr::new(Arc::new(Mutex::new(rows))).into()
}

fn lock(rows: &Mutex<Vec<Row>>) -> MutexGuard<'_, Vec<Row>> {
    rows.lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// Unless they are `reused`, the profiles are moved out rather than copied.
pub fn read_rows(pointer: &Robj, reused: bool) -> Result<Vec<Row>> {
    let held = read_native(pointer)?;
    let mut rows = lock(&held);
    Ok(if reused {
        rows.clone()
    } else {
        std::mem::take(&mut rows)
    })
}

extendr_module! {
    mod profile;
    fn rust_profiles;
    fn rust_reserve_profiles;
    fn rust_append_profiles;
    fn rust_profile_support;
}
