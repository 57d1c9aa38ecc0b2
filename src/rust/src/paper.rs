//! Runs the paper's model for R.

use baysc_core::paper::{self, Problem, Run, Settings};
use baysc_core::sampler::{Domains, Prior};
use baysc_core::{Error, Result};
use extendr_api::prelude::*;
use ndarray::{ArrayView2, ShapeBuilder};

use crate::{bridge, graph};

/// One list for each of `chains`, which holds their indices.
#[extendr]
fn rust_paper_chains(
    data: List,
    graph: List,
    settings: List,
    chains: &[i32],
    threads: i32,
    progress: Robj,
) -> List {
    bridge::respond(|| {
        let (scores, weights) = read_data(&data)?;
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let (seed, settings) = (number(&settings, "seed")? as u64, read_settings(&settings)?);
        let chains: Vec<u64> = chains.iter().map(|&index| index as u64).collect();
        let runs = bridge::compute(threads, &progress, |control| {
            Problem::new(&embeddings, &weights, &graph)?.run(&settings, seed, &chains, control)
        })?;
        Ok(List::from_values(runs.iter().map(run_to_r)))
    })
}

/// The domains by modalities matrix, a row after a row. `domain` holds a factor's codes.
#[extendr]
fn rust_paper_support(data: List, graph: List, k0: f64, domain: &[i32]) -> List {
    bridge::respond(|| {
        let (scores, weights) = read_data(&data)?;
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let labels: Vec<u8> = domain.iter().map(|&code| (code - 1) as u8).collect();
        let support = bridge::compute(1, &Robj::from(()), |control| {
            let problem = Problem::new(&embeddings, &weights, &graph)?;
            paper::modality_support(&problem, k0, &labels, control)
        })?;
        Ok(support.into_iter().collect::<Vec<f64>>())
    })
}

fn run_to_r(run: &Run) -> List {
    let trace = || run.trace.iter();
    list!(
        draws = Raw::from_bytes(&run.draws.concat()),
        k = trace().map(|step| step.domains as i32).collect::<Vec<_>>(),
        logPosterior = trace().map(|step| step.log_posterior).collect::<Vec<_>>(),
        kept = trace().map(|step| step.kept).collect::<Vec<_>>(),
        mDIC = run.criterion.mdic,
        pD = run.criterion.complexity
    )
}

fn read_settings(settings: &List) -> Result<Settings> {
    let count = |name| number(settings, name).map(|value| value as usize);
    Ok(Settings {
        prior: Prior {
            lambda: number(settings, "lambda")?,
            gamma: number(settings, "gamma")?,
            domains: if field(settings, "k").is_ok() {
                Domains::Exactly(count("k")?)
            } else {
                Domains::AtMost(count("maxK")?)
            },
        },
        strength: number(settings, "k0")?,
        initial_domains: count("initialK")?,
        sweeps: count("sweeps")?,
        burn_in: count("burnIn")?,
        proposals: count("proposals")?,
    })
}

fn read_data(data: &List) -> Result<(Vec<Robj>, Vec<f64>)> {
    let scores = field(data, "scores")?
        .as_list()
        .ok_or_else(|| malformed("scores"))?;
    let weights = field(data, "weights")?
        .as_real_vector()
        .ok_or_else(|| malformed("weights"))?;
    Ok((scores.values().collect(), weights))
}

fn as_matrices(scores: &[Robj]) -> Result<Vec<ArrayView2<'_, f64>>> {
    let views = scores.iter().map(|matrix| {
        let shape = (matrix.nrows(), matrix.ncols());
        ArrayView2::from_shape(shape.f(), matrix.as_real_slice()?).ok()
    });
    views
        .collect::<Option<_>>()
        .ok_or_else(|| malformed("scores"))
}

fn number(list: &List, name: &str) -> Result<f64> {
    let value = field(list, name)?;
    value
        .as_real()
        .or(value.as_integer().map(f64::from))
        .ok_or_else(|| malformed(name))
}

fn field(list: &List, name: &str) -> Result<Robj> {
    let found = list
        .iter()
        .find(|(key, value)| *key == name && !value.is_null());
    found.map(|(_, value)| value).ok_or_else(|| malformed(name))
}

fn malformed(name: &str) -> Error {
    Error::Input(format!("'{name}' is missing or has the wrong type"))
}

extendr_module! {
    mod paper;
    fn rust_paper_chains;
    fn rust_paper_support;
}
