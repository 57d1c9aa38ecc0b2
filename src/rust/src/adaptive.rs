//! Runs the default model for R. Profiles travel as raw vectors, which hold their f32 rows.

use std::borrow::Cow;

use baysc_core::Result;
use baysc_core::adaptive::{self, Directions, Joined, Problem, Row, Settings};
use extendr_api::prelude::*;

use crate::convert::{
    as_labels, as_matrices, field, malformed, matrix_to_r, number, read_data, read_domains,
    run_to_r,
};
use crate::{bridge, graph};

/// `weights` is empty to have them learnt. The plain profiles are made only if `plain` asks for
/// them or there is no spatial pattern, and the spatial ones if there is or `spatial` asks.
#[extendr]
fn rust_adaptive_profiles(
    scores: List,
    weights: &[f64],
    graph: List,
    spatial: bool,
    plain: bool,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let scores: Vec<Robj> = scores.values().collect();
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let weights = Some(weights).filter(|given| !given.is_empty());
        let (frame, directions, profiles) = bridge::compute(threads, &Robj::from(()), |control| {
            let joined = Joined::new(&embeddings, control)?;
            let found = Directions::new(&joined, &graph, weights, control)?;
            let make =
                |wanted: bool, map| wanted.then(|| joined.profiles(map, control)).transpose();
            let profiles = [
                make(spatial || found.patterned, &found.spatial)?,
                make(plain || !found.patterned, &found.plain)?,
            ];
            Ok((joined.frame, found, profiles))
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
                taming = frame.taming.map(f64::from).to_vec()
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

/// One list for each of `chains`, which holds their indices.
#[extendr]
fn rust_adaptive_chains(
    data: List,
    graph: List,
    settings: List,
    chains: &[i32],
    threads: i32,
    progress: Robj,
) -> List {
    bridge::respond(|| {
        let (profiles, judged) = (field(&data, "profiles")?, field(&data, "judged").ok());
        let (profiles, judged) = (
            as_rows(&profiles)?,
            judged.as_ref().map(as_rows).transpose()?,
        );
        let (graph, seed) = (graph::from_r(&graph)?, number(&settings, "seed")? as u64);
        let settings = read_settings(&settings)?;
        let samples = field(&data, "samples")?;
        let samples = samples
            .as_integer_slice()
            .ok_or_else(|| malformed("samples"))?;
        let samples: Vec<u32> = samples.iter().map(|&code| code.max(1) as u32 - 1).collect();
        let chains: Vec<u64> = chains.iter().map(|&index| index as u64).collect();
        let runs = bridge::compute(threads, &progress, |control| {
            Problem::new(
                &profiles,
                judged.as_deref(),
                &graph,
                &samples,
                settings,
                control,
            )?
            .run(seed, &chains, control)
        })?;
        Ok(List::from_values(runs.iter().map(run_to_r)))
    })
}

/// The domains by modalities matrix, a row after a row. `domain` holds a factor's codes.
#[extendr]
fn rust_adaptive_support(data: List, domain: &[i32]) -> List {
    bridge::respond(|| {
        let (scores, weights) = read_data(&data)?;
        let (embeddings, labels) = (as_matrices(&scores)?, as_labels(domain));
        let support = bridge::compute(1, &Robj::from(()), |control| {
            adaptive::modality_support(&embeddings, &weights, &labels, control)
        })?;
        Ok(support.into_iter().collect::<Vec<f64>>())
    })
}

#[extendr]
fn rust_usual_lambda(degree: f64) -> List {
    bridge::respond(|| Ok(adaptive::usual_lambda(degree)))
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

fn read_settings(settings: &List) -> Result<Settings> {
    let burn_in = number(settings, "burnIn")? as usize;
    Ok(Settings {
        lambda: number(settings, "lambda")?,
        resolution: number(settings, "resolution")?,
        domains: read_domains(settings)?,
        burn_in,
        fused: number(settings, "modalities")? > 1.0,
        landmarks: number(settings, "landmarks")? as usize,
        draws: (number(settings, "sweeps")? as usize).saturating_sub(burn_in),
    })
}

extendr_module! {
    mod adaptive;
    fn rust_adaptive_profiles;
    fn rust_adaptive_chains;
    fn rust_adaptive_support;
    fn rust_usual_lambda;
}
