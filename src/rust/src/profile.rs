//! Makes profiles for R. They travel as raw vectors, which hold their f32 rows.

use std::borrow::Cow;

use baysc_core::Result;
use baysc_core::profile::{self, Directions, Embeddings, Row, SoftClip};
use extendr_api::prelude::*;

use crate::convert::{as_labels, as_matrices, malformed, matrix_to_r, read_calibration, read_data};
use crate::{bridge, graph};

/// `weights` is empty to have them learnt. The plain profiles are made only if `plain` asks for
/// them or there is no spatial pattern, and the spatial ones if there is or `spatial` asks.
#[extendr]
fn rust_profiles(
    scores: List,
    weights: &[f64],
    graph: List,
    spatial: bool,
    plain: bool,
    calibration: List,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let calibration = read_calibration(&calibration)?;
        let scores: Vec<Robj> = scores.values().collect();
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let weights = Some(weights).filter(|given| !given.is_empty());
        let (frame, directions, profiles) = bridge::compute(threads, &Robj::from(()), |control| {
            let scaled = Embeddings::new(&embeddings, &calibration, control)?;
            let found = Directions::new(&scaled, &graph, weights, &calibration, control)?;
            let make =
                |wanted: bool, map| wanted.then(|| scaled.profiles(map, control)).transpose();
            let profiles = [
                make(spatial || found.patterned, &found.spatial)?,
                make(plain || !found.patterned, &found.plain)?,
            ];
            Ok((scaled.frame, found, profiles))
        })?;
        let [spatial, plain] = profiles.map(|rows| match rows {
            Some(rows) => Raw::from_bytes(bytemuck::cast_slice(&rows)).into(),
            None => Robj::from(()),
        });
        Ok(list!(
            spatial = spatial,
            plain = plain,
            frame = list!(
                centre = frame.centre.to_vec(),
                scales = frame.scales,
                taming = clip_to_r(frame.clip)
            ),
            maps = list!(
                spatial = matrix_to_r(&directions.spatial),
                plain = matrix_to_r(&directions.plain)
            ),
            weights = directions.weights,
            patterned = directions.patterned
        ))
    })
}

/// The domains by modalities matrix, a row after a row. `domain` holds a factor's codes.
#[extendr]
fn rust_profile_support(data: List, domain: &[i32]) -> List {
    bridge::respond(|| {
        let (scores, weights) = read_data(&data)?;
        let (embeddings, labels) = (as_matrices(&scores)?, as_labels(domain));
        let support = bridge::compute(1, &Robj::from(()), |control| {
            profile::modality_support(&embeddings, &weights, &labels, control)
        })?;
        Ok(support.into_iter().collect::<Vec<f64>>())
    })
}

pub fn as_rows(raw: &Robj) -> Result<Cow<'_, [Row]>> {
    let bytes = raw
        .as_raw_slice()
        .filter(|bytes| bytes.len().is_multiple_of(size_of::<Row>()));
    let bytes = bytes.ok_or_else(|| malformed("profiles"))?;
    // R aligns its own vectors, but one that another package maps from a file may not be.
    Ok(match bytemuck::try_cast_slice(bytes) {
        Ok(rows) => Cow::Borrowed(rows),
        Err(_) => bytes
            .chunks(size_of::<Row>())
            .map(bytemuck::pod_read_unaligned)
            .collect(),
    })
}

pub fn clip_to_r(clip: SoftClip) -> Vec<f64> {
    vec![clip.power.into(), clip.knee.into()]
}

extendr_module! {
    mod profile;
    fn rust_profiles;
    fn rust_profile_support;
}
