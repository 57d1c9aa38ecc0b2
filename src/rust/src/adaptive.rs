//! Runs the default model for R.

use baysc_core::adaptive::{Problem, Settings};
use baysc_core::{Result, search};
use extendr_api::prelude::*;

use crate::convert::{
    field, number, read_calibration, read_domains, read_indices, read_list, run_to_r,
};
use crate::profile::as_rows;
use crate::{bridge, graph};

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
        let samples = read_indices(&data, "samples")?;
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

#[extendr]
fn rust_usual_lambda(degree: f64, calibration: List) -> List {
    bridge::respond(|| {
        Ok(search::usual_lambda(
            degree,
            &read_calibration(&calibration)?,
        ))
    })
}

fn read_settings(settings: &List) -> Result<Settings> {
    let burn_in = number(settings, "burnIn")? as usize;
    Ok(Settings {
        search: search::Settings {
            lambda: number(settings, "lambda")?,
            resolution: number(settings, "resolution")?,
            domains: read_domains(settings)?,
            fused: number(settings, "modalities")? > 1.0,
            landmarks: number(settings, "landmarks")? as usize,
            calibration: read_calibration(&read_list(settings, "calibration")?)?,
        },
        burn_in,
        draws: (number(settings, "sweeps")? as usize).saturating_sub(burn_in),
    })
}

extendr_module! {
    mod adaptive;
    fn rust_adaptive_chains;
    fn rust_usual_lambda;
}
