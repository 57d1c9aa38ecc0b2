//! The published model, from embeddings to draws.

pub mod likelihood;
pub mod sampler;
mod start;

use ndarray::{ArrayView2, Axis};
use rand::SeedableRng;
use rayon::prelude::*;

use crate::error::{ensure, require};
use crate::graph::{Graph, Observed};
use crate::posterior::{Criterion, Step};
use crate::random::{Stream, stream};
use crate::{Control, Result};
use likelihood::{Fusion, Likelihood, Modalities, Published, varies};
use sampler::{Chain, Domains, Prior, Run};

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
    pub sampler: Sampler,
}

#[derive(Debug, Clone, Copy)]
pub enum Sampler {
    /// Exact, with the block parameters integrated out, and so many split or merge proposals
    /// before each sweep.
    Collapsed { proposals: usize },
    /// The algorithm as the paper writes it.
    Published,
}

impl Settings {
    fn keeps(&self, sweep: usize) -> bool {
        let step = (self.sweeps - self.burn_in).div_ceil(MAX_DRAWS);
        sweep >= self.burn_in && (self.sweeps - 1 - sweep) % step == 0
    }
}

/// The data of a fit, with the cells that are empty in every modality set aside.
pub struct Problem<'a> {
    observed: Observed<'a>,
    modalities: Modalities,
    temper: f64,
}

impl<'a> Problem<'a> {
    /// Takes one cells by dimensions embedding, and one positive weight, for each modality.
    pub fn new(embeddings: &[ArrayView2<f64>], weights: &[f64], graph: &'a Graph) -> Result<Self> {
        Self::tempered(embeddings, weights, 1.0, graph)
    }

    /// The same with the likelihood and the field both raised to the power `temper`. Lambda and the
    /// deviance keep their scales.
    pub fn tempered(
        embeddings: &[ArrayView2<f64>],
        weights: &[f64],
        temper: f64,
        graph: &'a Graph,
    ) -> Result<Self> {
        ensure(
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
        let weights: Vec<f64> = weights.iter().map(|weight| temper * weight).collect();
        let modalities = Modalities::new(&views, &weights)?;
        Ok(Self {
            observed,
            modalities,
            temper,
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
        ensure(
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
        let (mut prior, graph) = (settings.prior, self.observed.graph());
        prior.lambda *= self.temper;
        let domains = match prior.domains {
            Domains::AtMost(most) => settings.initial_domains.min(most).min(graph.len()),
            Domains::Exactly(exact) => exact,
        };
        require(
            (1..=graph.len()).contains(&domains),
            "'k' is above the number of cells that are not empty; choose a smaller one",
        )?;
        let mut rng = stream(seed, 2 * index);
        let (strength, most) = (settings.strength, prior.domains.most());
        let moves = stream(seed, 2 * index + 1);
        let cells = self.modalities.profiles();
        let start = match settings.sampler {
            Sampler::Collapsed { .. } if prior.lambda > 0.0 => {
                start::from_neighbourhoods(cells, graph, domains, &mut rng)
            }
            _ => start::around_random_cells(cells, domains, &mut rng),
        };
        match settings.sampler {
            Sampler::Collapsed { proposals } => {
                let likelihood = self.modalities.likelihood(strength, most);
                let chain = Chain::new(likelihood, graph, prior, start, moves, control)?;
                let iterate = |chain: &mut Chain<Fusion>| {
                    for _ in 0..proposals {
                        chain.split_or_merge(control)?;
                    }
                    if proposals > 0 && chain.sizes().len() == most {
                        chain.merge_and_split(control)?;
                    }
                    chain.sweep(control).map(drop)
                };
                let deviance = |x: &Fusion, rng: &mut Stream| x.draw_deviance(rng) / self.temper;
                self.record(chain, iterate, deviance, settings, rng, control)
            }
            Sampler::Published => {
                let likelihood =
                    self.modalities
                        .published(strength, most, Stream::from_rng(&mut rng));
                let chain = Chain::new(likelihood, graph, prior, start, moves, control)?;
                let iterate = |chain: &mut Chain<Published>| {
                    chain.sweep(control)?;
                    chain.likelihood_mut().draw_parameters();
                    Ok(())
                };
                self.record(chain, iterate, |x, _| x.deviance(), settings, rng, control)
            }
        }
    }

    fn record<L: Likelihood>(
        &self,
        mut chain: Chain<L>,
        iterate: impl Fn(&mut Chain<L>) -> Result<()>,
        deviance: impl Fn(&L, &mut Stream) -> f64,
        settings: &Settings,
        mut rng: Stream,
        control: &Control,
    ) -> Result<Run> {
        let (mut draws, mut deviances, mut trace) = (Vec::new(), Vec::new(), Vec::new());
        for sweep in 0..settings.sweeps {
            iterate(&mut chain)?;
            let (domains, kept) = (chain.sizes().len(), settings.keeps(sweep));
            trace.push(Step {
                domains,
                log_posterior: chain.log_posterior(),
                kept,
            });
            if kept {
                draws.push(self.observed.extend(chain.labels(), &mut rng));
                deviances.push(deviance(chain.likelihood(), &mut rng));
            }
            control.advance(1)?;
        }
        let criterion = Criterion::new(&draws, &deviances, chain.labels().len(), control)?;
        Ok(Run {
            draws,
            deviances,
            trace,
            criterion,
        })
    }
}
