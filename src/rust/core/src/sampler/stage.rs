//! Runs the sampler on views, under the covariance that the current labels leave.

use ndarray::Array2;
use rand::{RngExt, SeedableRng};

use super::lagged::Lagged;
use super::{Chain, Domains, Prior, Step};
use crate::control::Progress;
use crate::graph::Graph;
use crate::model::{Mfm, Profiles};
use crate::profile::{Totals, View, WIDTH, transform};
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
    /// Whether the means follow every move, as in the collapsed chain, or each sweep.
    pub exact: bool,
}

impl Stage<'_> {
    pub(super) fn gamma(&self) -> f64 {
        1.0 + self.concentration * self.graph.len() as f64
    }
}

/// The terms of a stage, on the scale on which they vary by about 1 within domains.
pub(super) struct Whitened {
    pub maps: Vec<Array2<f64>>,
    pub totals: Vec<Totals>,
    pub dimensions: usize,
    /// Half the squared length of all rows.
    pub energy: f64,
    /// The mean squared distance from a cell to its domain.
    pub residual: f64,
    /// The cells that the prior mean of a domain is worth.
    pub strength: f64,
}

impl Whitened {
    pub fn new(terms: &[Term], labels: &[u8]) -> Result<Self> {
        let (mut maps, mut totals) = (Vec::new(), Vec::new());
        let (mut variance, mut residual) = (0.0, 0.0);
        for term in terms {
            let sums = Totals::new(&term.view.rows, labels);
            let moments = term.view.moments_of(&sums);
            let map = moments.whitening(term.ridge)? * term.power.sqrt();
            variance += (term.view.covariance.dot(&map) * &map).sum();
            residual += (moments.within.dot(&map) * &map).sum();
            maps.push(map);
            totals.push(sums);
        }
        let dimensions = terms.iter().map(|term| term.view.dimensions).sum();
        Ok(Self {
            maps,
            totals,
            dimensions,
            energy: 0.5 * variance * labels.len() as f64,
            residual,
            // The means of domains are expected to spread as widely as the cells do.
            strength: (variance / dimensions as f64).max(1.0).recip(),
        })
    }
}

/// What a stage produced.
#[derive(Default)]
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
}

impl<'a> StageRunner<'a> {
    /// `updates` is this chain's part of the work that was announced to `control`.
    pub fn new(control: &'a Control, rng: Stream, updates: u64) -> Self {
        Self {
            control,
            rng,
            trace: Vec::new(),
            progress: Progress::new(control, updates),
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
        match (stage.exact, stage.terms.len()) {
            (false, _) => self.run_lagged(stage, labels),
            (true, 1) => self.run_exact::<WIDTH>(stage, labels),
            (true, _) => self.run_exact::<{ 2 * WIDTH }>(stage, labels),
        }
    }

    /// The last labels of [`Self::run`], for less work where there is no trace to make.
    pub fn settle(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Vec<u8>> {
        if stage.exact {
            return Ok(self.run(stage, labels)?.labels);
        }
        let mut chain = Lagged::new(stage, labels)?;
        for _ in 0..stage.sweeps {
            chain.sweep(self.rng.random(), self.control)?;
            self.progress.advance(stage.graph.len() as u64)?;
        }
        Ok(chain.labels())
    }

    fn run_lagged(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Sweeps> {
        let mfm = Mfm::new(labels.len(), stage.gamma());
        let (mut chain, mut found) = (Lagged::new(stage, labels)?, Sweeps::default());
        let agreeing = chain.agreeing();
        for _ in 0..stage.sweeps {
            chain.sweep(self.rng.random(), self.control)?;
            let log_posterior = chain.log_posterior(&mfm, agreeing);
            found.record(stage, chain.sizes().len(), log_posterior, || chain.labels());
            self.progress.advance(stage.graph.len() as u64)?;
        }
        Ok(Sweeps {
            labels: chain.labels(),
            ..found
        })
    }

    fn run_exact<const D: usize>(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Sweeps> {
        let white = Whitened::new(stage.terms, &labels)?;
        let mut rows = vec![[0.0; D]; labels.len()];
        for (index, (term, map)) in stage.terms.iter().zip(&white.maps).enumerate() {
            transform(&term.view.rows, map.view(), &mut rows, index * WIDTH);
        }
        let likelihood = Profiles::new(&rows, white.dimensions, white.strength, white.energy);
        let count = white.totals[0]
            .sizes
            .iter()
            .filter(|&&size| size > 0.0)
            .count();
        let prior = Prior {
            lambda: stage.lambda,
            gamma: stage.gamma(),
            domains: if stage.closes {
                Domains::AtMost(count)
            } else {
                Domains::Exactly(count)
            },
        };
        let rng = Stream::from_rng(&mut self.rng);
        let mut chain = Chain::new(likelihood, stage.graph, prior, labels, rng, self.control)?;
        let mut found = Sweeps::default();
        for _ in 0..stage.sweeps {
            chain.sweep(self.control)?;
            let labels = || chain.labels().to_vec();
            found.record(stage, chain.sizes().len(), chain.log_posterior(), labels);
            self.progress.advance(stage.graph.len() as u64)?;
        }
        Ok(Sweeps {
            labels: chain.labels().to_vec(),
            ..found
        })
    }
}

impl Sweeps {
    fn record(
        &mut self,
        stage: Stage,
        domains: usize,
        log_posterior: f64,
        labels: impl Fn() -> Vec<u8>,
    ) {
        self.trace.push(Step {
            domains,
            log_posterior,
            kept: stage.kept,
        });
        self.draws.extend(stage.kept.then(labels));
    }
}
