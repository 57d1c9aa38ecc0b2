//! The published model, from embeddings to draws.

mod support;

pub use support::modality_support;

use ndarray::{ArrayView2, Axis};
use rand::seq::index::sample;
use rayon::prelude::*;

use crate::error::require;
use crate::graph::Graph;
use crate::model::{Likelihood, Modalities, varies};
use crate::posterior::Criterion;
use crate::random::{Stream, stream};
use crate::sampler::{Chain, Domains, Observed, Prior, Run, Step};
use crate::simd::dot;
use crate::{Control, Result};

/// The most draws that a chain keeps. A longer chain is thinned evenly.
const MAX_DRAWS: usize = 100;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub prior: Prior,
    /// The paper's k0: how many observations the prior mean of a block is worth.
    pub strength: f64,
    /// The number of domains to start from, unless the prior fixes it.
    pub initial_domains: usize,
    /// All sweeps, including the burn-in.
    pub sweeps: usize,
    pub burn_in: usize,
    /// Split or merge proposals before each sweep. With none, cells only move one at a time.
    pub proposals: usize,
}

impl Settings {
    fn keeps(&self, sweep: usize) -> bool {
        let step = (self.sweeps - self.burn_in).div_ceil(MAX_DRAWS);
        sweep >= self.burn_in && (self.sweeps - 1 - sweep).is_multiple_of(step)
    }
}

/// The data of a fit, with the cells that are empty in every modality set aside.
pub struct Problem<'a> {
    observed: Observed<&'a Graph>,
    modalities: Modalities,
    weights: Vec<f64>,
}

impl<'a> Problem<'a> {
    /// Takes one cells by dimensions embedding, and one positive weight, for each modality.
    pub fn new(embeddings: &[ArrayView2<f64>], weights: &[f64], graph: &'a Graph) -> Result<Self> {
        require(
            embeddings
                .iter()
                .all(|embedding| embedding.nrows() == graph.len()),
            "every embedding needs one row for each cell",
        )?;
        let has_data = |cell| {
            embeddings
                .iter()
                .any(|embedding| varies(embedding.row(cell)))
        };
        let has_data: Vec<bool> = (0..graph.len()).map(has_data).collect();
        let observed = Observed::new(graph, &has_data)?;
        let kept: Vec<_> = embeddings
            .iter()
            .map(|x| x.select(Axis(0), observed.cells()))
            .collect();
        let views: Vec<_> = kept.iter().map(|embedding| embedding.view()).collect();
        let modalities = Modalities::new(&views, weights)?;
        Ok(Self {
            observed,
            modalities,
            weights: weights.to_vec(),
        })
    }

    /// Runs the chains with these indices in parallel. A chain depends only on `seed` and its index.
    pub fn run(
        &self,
        settings: &Settings,
        seed: u64,
        chains: &[u64],
        control: &Control,
    ) -> Result<Vec<Run>> {
        require(
            settings.burn_in < settings.sweeps,
            "the burn-in must leave a sweep to keep",
        )?;
        control.plan((chains.len() * settings.sweeps) as u64);
        let chains = chains.par_iter().with_max_len(1);
        chains
            .map(|&index| self.run_chain(settings, seed, index, control))
            .collect()
    }

    fn run_chain(
        &self,
        settings: &Settings,
        seed: u64,
        index: u64,
        control: &Control,
    ) -> Result<Run> {
        let (prior, graph) = (settings.prior, self.observed.graph());
        let domains = match prior.domains {
            Domains::AtMost(most) => settings.initial_domains.min(most).min(graph.len()),
            Domains::Exactly(exact) => exact,
        };
        require(
            (1..=graph.len()).contains(&domains),
            "'k' is above the number of cells that are not empty; choose a smaller one",
        )?;
        let mut rng = stream(seed, 2 * index);
        let likelihood = self
            .modalities
            .likelihood(settings.strength, prior.domains.most());
        let start = around_random_cells(&likelihood, graph.len(), domains, &mut rng);
        let moves = stream(seed, 2 * index + 1);
        let mut chain = Chain::new(likelihood, graph, prior, start, moves, control)?;

        let (mut draws, mut deviances, mut trace) = (Vec::new(), Vec::new(), Vec::new());
        for sweep in 0..settings.sweeps {
            for _ in 0..settings.proposals {
                chain.split_or_merge(control)?;
            }
            if settings.proposals > 0 && chain.sizes().len() == prior.domains.most() {
                chain.merge_and_split(control)?;
            }
            chain.sweep(control)?;
            let (domains, kept) = (chain.sizes().len(), settings.keeps(sweep));
            trace.push(Step {
                domains,
                log_posterior: chain.log_posterior(),
                kept,
            });
            if kept {
                draws.push(self.observed.extend(chain.labels(), &mut rng));
                deviances.push(chain.likelihood().draw_deviance(&mut rng));
            }
            control.advance(1)?;
        }
        let criterion = Criterion::new(&draws, &deviances, graph.len(), control)?;
        Ok(Run {
            draws,
            deviances,
            trace,
            criterion,
        })
    }
}

/// Starting labels: each cell joins the most similar of `domains` random cells.
fn around_random_cells(
    likelihood: &impl Likelihood,
    cells: usize,
    domains: usize,
    rng: &mut Stream,
) -> Vec<u8> {
    let centres = sample(rng, cells, domains).into_vec();
    let nearest = |cell: usize| {
        let likeness = centres
            .iter()
            .map(|&x| dot(likelihood.profile(cell), likelihood.profile(x)));
        let best = likeness.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(0, |(label, _)| label as u8)
    };
    let mut labels: Vec<u8> = (0..cells).map(nearest).collect();
    // Identical centres would leave a domain empty.
    centres
        .iter()
        .enumerate()
        .for_each(|(label, &cell)| labels[cell] = label as u8);
    labels
}
