//! Runs the sampler on views, under the covariance that the current labels leave.

use rand::SeedableRng;

use super::view::{View, WIDTH, label_range, transform};
use crate::graph::Graph;
use crate::model::Profiles;
use crate::random::Stream;
use crate::sampler::{Chain, Domains, Prior, Step};
use crate::{Control, Result};

/// A view, and how it enters the likelihood.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub view: &'a View,
    /// The power on its likelihood.
    pub power: f64,
    /// See [`Moments::whitening`](super::view::Moments::whitening).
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

/// One chain's random stream and records, carried from stage to stage.
pub struct Walk<'a> {
    pub control: &'a Control,
    pub rng: Stream,
    pub trace: Vec<Step>,
    pub draws: Vec<Vec<u8>>,
    /// The whitened terms, side by side.
    buffer: Vec<f32>,
}

impl<'a> Walk<'a> {
    pub fn new(control: &'a Control, rng: Stream) -> Self {
        let (trace, draws, buffer) = Default::default();
        Self {
            control,
            rng,
            trace,
            draws,
            buffer,
        }
    }

    /// Runs `stage`, which has one or two terms, from `labels`. Its result has no gaps.
    pub fn run(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Vec<u8>> {
        match stage.terms.len() {
            1 => self.sweep::<WIDTH>(stage, labels),
            _ => self.sweep::<{ 2 * WIDTH }>(stage, labels),
        }
    }

    fn sweep<const D: usize>(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Vec<u8>> {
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
        for _ in 0..stage.sweeps {
            chain.sweep(self.control)?;
            self.trace.push(Step {
                domains: chain.sizes().len(),
                log_posterior: chain.log_posterior(),
                kept: stage.kept,
            });
            if stage.kept {
                self.draws.push(chain.labels().to_vec());
            }
            self.control.advance(u64::from(stage.kept))?;
        }
        Ok(chain.labels().to_vec())
    }
}
