//! One search: starts with too many domains, and merges them step by step down to one.

use super::seeds::seeded;
use super::tally::Tally;
use crate::graph::Graph;
use crate::labels::label_range;
use crate::sampler::{Stage, StageRunner, Term};
use crate::{Calibration, Result};

/// A step merges one domain in this many, so that borders can adjust in between.
const STRIDE: usize = 10;

pub struct Descent<'a> {
    pub term: Term<'a>,
    pub graph: &'a Graph,
    /// With 0, the positions play no part.
    pub lambda: f64,
    pub concentration: f64,
    /// At each step.
    pub sweeps: usize,
    /// See [`Scale`](crate::profile::Scale).
    pub coarseness: f64,
    /// The share of the variance that cutting every edge would cost.
    pub border_cost: f64,
    pub calibration: &'a Calibration,
}

pub struct Partition {
    pub labels: Vec<u8>,
    pub count: usize,
    /// What it leaves unexplained, and what its borders cost.
    pub misfit: f64,
}

impl Descent<'_> {
    /// The partition at each step, from about `start` domains.
    pub fn run(&self, start: usize, runner: &mut StageRunner) -> Result<Vec<Partition>> {
        let view = self.term.view;
        let stage = |terms| Stage {
            terms,
            lambda: self.lambda,
            graph: self.graph,
            concentration: self.concentration,
            closes: true,
            sweeps: self.sweeps,
            kept: false,
            exact: false,
        };
        // Seeds say little of the covariance, so the first sweeps take it to be round.
        let (round, learnt) = (
            [Term {
                view,
                power: 1.0,
                ridge: 1.0,
            }],
            [self.term],
        );
        let seeds = seeded(&view.rows, start, &mut runner.rng, runner.control)?;
        let (mut labels, mut path) = (runner.settle(stage(&round), seeds)?, Vec::new());
        loop {
            labels = runner.settle(stage(&learnt), labels)?;
            let (mut tally, count) = (Tally::new(view, self.graph, &labels), label_range(&labels));
            path.push(Partition {
                labels: labels.clone(),
                count,
                misfit: self.misfit(&tally)?,
            });
            if count == 1 {
                return Ok(path);
            }
            let map = tally.moments.whitening(self.term.ridge)?;
            let reward = self.calibration.merge_adjacency
                * self.lambda
                * (self.coarseness / self.term.power).powi(2);
            let mut homes: [u8; 256] = std::array::from_fn(|label| label as u8);
            for _ in 0..(count / STRIDE).max(1) {
                let [to, from] = tally
                    .cheapest_merge(
                        map.view(),
                        reward,
                        self.calibration.merge_size_power,
                        |_| true,
                    )
                    .expect("two domains are left");
                tally.merge([to, from]);
                homes = homes.map(|home| if home == from as u8 { to as u8 } else { home });
            }
            labels
                .iter_mut()
                .for_each(|label| *label = homes[usize::from(*label)]);
        }
    }

    fn misfit(&self, tally: &Tally) -> Result<f64> {
        let (moments, cells) = (&tally.moments, self.graph.len() as f64);
        if self.lambda > 0.0 {
            return Ok(moments.unexplained() + self.border_cost * tally.cut());
        }
        // Minus twice the log posterior of a mixture for each cell, by the Laplace approximation.
        let labelling = -2.0 * moments.sizes.mapv(|n| n * (n.max(1.0) / cells).ln()).sum();
        let parameters = (moments.sizes.len() * (self.term.view.dimensions + 1)) as f64;
        Ok((moments.deviance()? + labelling + parameters * cells.ln()) / cells)
    }
}
