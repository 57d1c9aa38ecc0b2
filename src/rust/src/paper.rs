//! Runs the paper's model for R.

use baysc_core::Result;
use baysc_core::paper::sampler::Prior;
use baysc_core::paper::{self, Problem, Sampler, Settings};
use extendr_api::prelude::*;

use crate::convert::{as_labels, as_matrices, field, number, read_data, read_domains, runs_to_r};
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
        let temper = number(&settings, "temper")?;
        let (seed, settings) = (number(&settings, "seed")? as u64, read_settings(&settings)?);
        let chains: Vec<u64> = chains.iter().map(|&index| index as u64).collect();
        let runs = bridge::compute(threads, &progress, |control| {
            Problem::tempered(&embeddings, &weights, temper, &graph)?
                .run(&settings, seed, &chains, control)
        })?;
        runs_to_r(runs, threads)
    })
}

/// The domains by modalities matrix, a row after a row. `domain` holds a factor's codes.
#[extendr]
fn rust_paper_support(data: List, graph: List, k0: f64, domain: &[i32]) -> List {
    bridge::respond(|| {
        let (scores, weights) = read_data(&data)?;
        let (embeddings, graph) = (as_matrices(&scores)?, graph::from_r(&graph)?);
        let labels = as_labels(domain);
        let support = bridge::compute(1, &Robj::from(()), |control| {
            let problem = Problem::new(&embeddings, &weights, &graph)?;
            paper::modality_support(&problem, k0, &labels, control)
        })?;
        Ok(support.into_iter().collect::<Vec<f64>>())
    })
}

fn read_settings(settings: &List) -> Result<Settings> {
    let count = |name| number(settings, name).map(|value| value as usize);
    Ok(Settings {
        prior: Prior {
            lambda: number(settings, "lambda")?,
            gamma: number(settings, "gamma")?,
            domains: read_domains(settings)?,
        },
        strength: number(settings, "k0")?,
        initial_domains: count("initialK")?,
        sweeps: count("sweeps")?,
        burn_in: count("burnIn")?,
        sampler: match field(settings, "sampler")?.as_str() {
            Some("published") => Sampler::Published,
            _ => Sampler::Collapsed {
                proposals: count("proposals")?,
            },
        },
    })
}

extendr_module! {
    mod paper;
    fn rust_paper_chains;
    fn rust_paper_support;
}
