//! Runs the paper's model for R.

use baysc_core::paper::sampler::{Domains, Prior, Run};
use baysc_core::paper::{Problem, Sampler, Settings};
use extendr_api::prelude::*;

use crate::convert::{as_matrices, read};
use crate::fit::trace_to_r;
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
        let data: Modalities = read(&data)?;
        let (scores, weights) = (Vec::from_iter(data.scores.values()), data.weights);
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let settings: PaperSettings = read(&settings)?;
        let chains: Vec<u64> = chains.iter().map(|&index| index as u64).collect();
        let runs = bridge::compute(threads, &progress, |control| {
            Problem::tempered(&embeddings, &weights, settings.temper, &graph)?.run(
                &(&settings).into(),
                settings.seed,
                &chains,
                control,
            )
        })?;
        Ok(List::from_values(runs.iter().map(run_to_r)))
    })
}

#[derive(TryFromList)]
struct Modalities {
    scores: List,
    weights: Vec<f64>,
}

#[derive(TryFromList)]
#[allow(non_snake_case, reason = "these are the names in R")]
struct PaperSettings {
    lambda: f64,
    gamma: f64,
    count: Option<usize>,
    maxK: usize,
    k0: f64,
    initialK: usize,
    sweeps: usize,
    burnIn: usize,
    sampler: String,
    proposals: usize,
    temper: f64,
    seed: u64,
}

impl From<&PaperSettings> for Settings {
    fn from(settings: &PaperSettings) -> Self {
        Self {
            prior: Prior {
                lambda: settings.lambda,
                gamma: settings.gamma,
                domains: settings
                    .count
                    .map_or(Domains::AtMost(settings.maxK), Domains::Exactly),
            },
            strength: settings.k0,
            initial_domains: settings.initialK,
            sweeps: settings.sweeps,
            burn_in: settings.burnIn,
            sampler: match settings.sampler.as_str() {
                "published" => Sampler::Published,
                _ => Sampler::Collapsed {
                    proposals: settings.proposals,
                },
            },
        }
    }
}

fn run_to_r(run: &Run) -> List {
    list!(
        draws = Raw::from_bytes(&run.draws.concat()),
        trace = trace_to_r(&run.trace),
        mDIC = run.criterion.mdic,
        pD = run.criterion.complexity
    )
}

extendr_module! {
    mod paper;
    fn rust_paper_chains;
}
