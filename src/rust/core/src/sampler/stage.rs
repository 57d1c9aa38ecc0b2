//! Runs the sampler on views, under the covariance that the current labels leave.

use rand::SeedableRng;

use super::{Chain, Domains, Prior, Step};
use crate::control::Progress;
use crate::graph::Graph;
use crate::labels::label_range;
use crate::model::Profiles;
use crate::profile::{View, WIDTH, transform};
use crate::random::Stream;
use crate::{Control, Result};

/// A view, and how it enters the likelihood.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub view: &'a View,
    /// The power on its likelihood.
    pub power: f64,
    /// See [`Moments::whitening`](crate::profile::Moments::whitening).
    pub ridge: f64,
}

/// A run of sweeps with one covariance. No domain opens in it.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub terms: &'a [Term<'a>],
    pub graph: &'a Graph,
    pub lambda: f64,
    /// The Dirichlet concentration is 1 plus this for each cell.
    pub concentration: f64,
    /// Whether a domain may lose its last cell.
    pub closes: bool,
    pub sweeps: usize,
    /// Whether the sweeps are draws, rather than search or burn-in.
    pub kept: bool,
}

/// What a stage produced.
pub struct Sweeps {
    /// The last labels, which have no gaps.
    pub labels: Vec<u8>,
    pub trace: Vec<Step>,
    pub draws: Vec<Vec<u8>>,
}

/// Runs the stages of one chain in turn, on its random stream.
pub struct StageRunner<'a> {
    pub control: &'a Control,
    pub rng: Stream,
    /// The sweeps of every call of [`Self::advance`].
    pub trace: Vec<Step>,
    /// Counts updates of single cells.
    pub progress: Progress<'a>,
    /// The whitened terms, side by side.
    buffer: Vec<f32>,
}

impl<'a> StageRunner<'a> {
    /// `updates` is this chain's part of the work that was announced to `control`.
    pub fn new(control: &'a Control, rng: Stream, updates: u64) -> Self {
        Self {
            control,
            rng,
            trace: Vec::new(),
            progress: Progress::new(control, updates),
            buffer: Vec::new(),
        }
    }

    /// Runs `stage` as the chain's next step, and returns the last labels.
    pub fn advance(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Vec<u8>> {
        let sweeps = self.run(stage, labels)?;
        self.trace.extend(sweeps.trace);
        Ok(sweeps.labels)
    }

    /// Runs `stage`, which has one or two terms, from `labels`, and records nothing.
    pub fn run(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Sweeps> {
        match stage.terms.len() {
            1 => self.sweep::<WIDTH>(stage, labels),
            _ => self.sweep::<{ 2 * WIDTH }>(stage, labels),
        }
    }

    fn sweep<const D: usize>(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Sweeps> {
        self.buffer.resize(labels.len() * D, 0.0);
        let rows = self.buffer.as_chunks_mut::<D>().0;
        let (mut energy, mut dimensions, mut count) = (0.0, 0, label_range(&labels));
        for (index, term) in stage.terms.iter().enumerate() {
            let moments = term.view.moments(&labels);
            let map = moments.whitening(term.ridge)? * term.power.sqrt();
            transform(&term.view.rows, map.view(), rows, index * WIDTH);
            energy += 0.5 * labels.len() as f64 * (term.view.covariance.dot(&map) * map).sum();
            dimensions += term.view.dimensions;
            count = moments.occupied().len();
            self.control.check()?;
        }
        // The means of domains are expected to spread as widely as the cells do.
        let variance = 2.0 * energy / (labels.len() * dimensions) as f64;
        let likelihood = Profiles::new(rows, dimensions, variance.max(1.0).recip(), energy);
        let prior = Prior {
            lambda: stage.lambda,
            gamma: 1.0 + stage.concentration * labels.len() as f64,
            domains: if stage.closes {
                Domains::AtMost(count)
            } else {
                Domains::Exactly(count)
            },
        };
        let rng = Stream::from_rng(&mut self.rng);
        let mut chain = Chain::new(likelihood, stage.graph, prior, labels, rng, self.control)?;
        let (mut trace, mut draws) = (Vec::new(), Vec::new());
        for _ in 0..stage.sweeps {
            chain.sweep(self.control)?;
            trace.push(Step {
                domains: chain.sizes().len(),
                log_posterior: chain.log_posterior(),
                kept: stage.kept,
            });
            if stage.kept {
                draws.push(chain.labels().to_vec());
            }
            self.progress.advance(stage.graph.len() as u64)?;
        }
        Ok(Sweeps {
            labels: chain.labels().to_vec(),
            trace,
            draws,
        })
    }
}
