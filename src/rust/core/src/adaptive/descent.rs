//! Finds the domains: starts with too many, merges them step by step, and keeps the best step.

use super::stage::{Stage, Term, Walk};
use super::start::seeded;
use super::tally::Tally;
use super::view::{View, label_range};
use crate::Result;
use crate::graph::Graph;
use crate::model::MAX_DOMAINS;
use crate::sampler::Domains;

/// Domains at the first start. It doubles while the result comes close to it.
const START: usize = 24;
/// Cells that a starting domain has on average, at least.
const LEAST_CELLS: usize = 10;
/// Sweeps from the seeds, at the first step, and at each later step.
const FIRST_SWEEPS: usize = 3;
const LATER_SWEEPS: usize = 3;
/// Steps past the best after which the search gives up.
const PATIENCE: usize = 4;
/// A step merges at most one domain in this many.
const STRIDE: usize = 5;
/// How many times more a shared border counts in choosing a merge than in a sweep.
const ADJACENCY: f64 = 9.0;
/// The share of the variance that a partition must explain for each share of edges that it cuts.
const BORDER_COST: f64 = 1.0;
/// Likewise for each domain, times the square root of the number of cells.
const DOMAIN_COST: f64 = 0.45;

pub struct Descent<'a> {
    pub term: Term<'a>,
    pub graph: &'a Graph,
    /// The cells in a section, on average. More sections of one tissue should not add domains.
    pub cells: usize,
    pub lambda: f64,
    pub concentration: f64,
    pub resolution: f64,
    pub domains: Domains,
}

pub struct Found {
    /// The step of least cost.
    pub best: Vec<u8>,
    /// The first step that the prior's number of domains allows.
    pub first: Vec<u8>,
}

impl Descent<'_> {
    pub fn run(&self, walk: &mut Walk) -> Result<Found> {
        let cells = self.graph.len();
        let most = (cells / LEAST_CELLS).clamp(2, MAX_DOMAINS);
        if let Domains::Exactly(count) = self.domains {
            return self.descend(START.max(2 * count).min(most).max(count), walk);
        }
        let (most, mut start) = (most.min(2 * self.domains.most()), START.min(most));
        loop {
            let found = self.descend(start, walk)?;
            if 3 * label_range(&found.best) <= 2 * start || start >= most {
                return Ok(found);
            }
            start = most.min(2 * start);
        }
    }

    fn descend(&self, start: usize, walk: &mut Walk) -> Result<Found> {
        let (view, most) = (self.term.view, self.domains.most());
        let stage = |terms, sweeps| Stage {
            terms,
            lambda: self.lambda,
            graph: self.graph,
            concentration: self.concentration,
            closes: true,
            sweeps,
            kept: false,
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
        let seeds = seeded(&view.rows, start, &mut walk.rng, walk.control)?;
        let labels = walk.run(stage(&round, FIRST_SWEEPS), seeds)?;
        let mut labels = walk.run(stage(&learnt, FIRST_SWEEPS), labels)?;

        let (mut found, mut least, mut waited) = (None::<Found>, f64::INFINITY, 0);
        loop {
            let tally = Tally::new(view, self.graph, &labels);
            let (count, cost) = (label_range(&labels), self.cost(view, &tally)?);
            if count <= most {
                let found = found.get_or_insert_with(|| Found {
                    best: labels.clone(),
                    first: labels.clone(),
                });
                waited += 1;
                if cost < least {
                    (found.best, least, waited) = (labels.clone(), cost, 0);
                }
            }
            if let Some(found) = found.take_if(|_| count == 1 || waited >= PATIENCE) {
                return Ok(found);
            }
            let room = if count > most { count - most } else { count };
            self.merge(tally, cost, (count / STRIDE).clamp(1, room), &mut labels)?;
            labels = walk.run(stage(&learnt, LATER_SWEEPS), labels)?;
        }
    }

    /// Makes the cheapest merge, then up to `most` in all for as long as each lowers the `cost`.
    fn merge(&self, mut tally: Tally, mut cost: f64, most: usize, labels: &mut [u8]) -> Result<()> {
        let map = tally.moments.whitening(self.term.ridge)?;
        let reward = ADJACENCY * self.lambda / self.term.power;
        let mut renamed: [usize; 256] = std::array::from_fn(|label| label);
        for done in 0..most {
            let Some([to, from]) = tally.cheapest_merge(map.view(), reward) else {
                break;
            };
            tally.merge([to, from]);
            let merged = self.cost(self.term.view, &tally)?;
            if done == 0 || merged <= cost {
                renamed = renamed.map(|label| if label == from { to } else { label });
            }
            if std::mem::replace(&mut cost, merged) < merged {
                break;
            }
        }
        labels
            .iter_mut()
            .for_each(|label| *label = renamed[usize::from(*label)] as u8);
        Ok(())
    }

    fn cost(&self, view: &View, tally: &Tally) -> Result<f64> {
        let (moments, cells) = (&tally.moments, view.rows.len() as f64);
        let count = moments.occupied().len() as f64;
        Ok(if self.lambda > 0.0 {
            let complexity =
                BORDER_COST * tally.cut() + DOMAIN_COST * count / (self.cells as f64).sqrt();
            moments.unexplained() + complexity / self.resolution
        } else {
            // Minus twice the log posterior of a mixture, by the Laplace approximation.
            let labelling = -2.0 * moments.sizes.mapv(|n| n * (n.max(1.0) / cells).ln()).sum();
            let parameters = count * (view.dimensions + 1) as f64;
            moments.deviance()? + labelling + parameters * cells.ln() / self.resolution
        })
    }
}
