//! Finds the domains: starts with too many, merges them step by step, and keeps the best step.

use super::seeds::seeded;
use super::tally::Tally;
use crate::graph::Graph;
use crate::labels::{MAX_DOMAINS, label_range};
use crate::profile::View;
use crate::sampler::{Domains, Stage, StageRunner, Term};
use crate::{Calibration, Result};

pub struct Descent<'a> {
    pub term: Term<'a>,
    pub graph: &'a Graph,
    /// All cells, of which the graph may have only some.
    pub cells: usize,
    pub lambda: f64,
    pub concentration: f64,
    pub resolution: f64,
    pub domains: Domains,
    pub calibration: &'a Calibration,
}

pub struct Found {
    /// The step of least cost.
    pub best: Vec<u8>,
    /// If the number of domains is fixed, the step that is nearest to it.
    pub exact: Option<Vec<u8>>,
}

impl Descent<'_> {
    pub fn run(&self, runner: &mut StageRunner) -> Result<Found> {
        let cells = self.graph.len();
        let most = (cells / self.calibration.start_cells).clamp(2, MAX_DOMAINS);
        let usual = self.calibration.start_domains;
        if let Domains::Exactly(count) = self.domains {
            return self.descend(usual.max(2 * count).min(most).max(count), runner);
        }
        let (most, mut start) = (most.min(2 * self.domains.most()), usual.min(most));
        // The start doubles while the result comes close to it.
        loop {
            let found = self.descend(start, runner)?;
            if 3 * label_range(&found.best) <= 2 * start || start >= most {
                return Ok(found);
            }
            start = most.min(2 * start);
        }
    }

    fn descend(&self, start: usize, runner: &mut StageRunner) -> Result<Found> {
        let (view, most) = (self.term.view, self.domains.most());
        let stage = |terms| Stage {
            terms,
            lambda: self.lambda,
            graph: self.graph,
            concentration: self.concentration,
            closes: true,
            sweeps: self.calibration.search_sweeps,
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
        let seeds = seeded(&view.rows, start, &mut runner.rng, runner.control)?;
        let labels = runner.advance(stage(&round), seeds)?;
        let mut labels = runner.advance(stage(&learnt), labels)?;

        let (mut found, mut least, mut waited) = (None::<Found>, f64::INFINITY, 0);
        loop {
            let tally = Tally::new(view, self.graph, &labels);
            let (count, cost) = (label_range(&labels), self.cost(view, &tally)?);
            if count <= most {
                let found = found.get_or_insert_with(|| Found {
                    best: labels.clone(),
                    exact: matches!(self.domains, Domains::Exactly(_)).then(|| labels.clone()),
                });
                waited += 1;
                if cost < least {
                    (found.best, least, waited) = (labels.clone(), cost, 0);
                }
            }
            if let Some(found) =
                found.take_if(|_| count == 1 || waited >= self.calibration.patience)
            {
                return Ok(found);
            }
            let room = if count > most { count - most } else { count };
            self.merge(
                tally,
                cost,
                (count / self.calibration.merge_stride).clamp(1, room),
                &mut labels,
            )?;
            labels = runner.advance(stage(&learnt), labels)?;
        }
    }

    /// Makes the cheapest merge, then up to `most` in all for as long as each lowers the `cost`.
    fn merge(&self, mut tally: Tally, mut cost: f64, most: usize, labels: &mut [u8]) -> Result<()> {
        let map = tally.moments.whitening(self.term.ridge)?;
        let reward = self.calibration.merge_adjacency * self.lambda / self.term.power;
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
            let complexity = self.calibration.border_cost * tally.cut()
                + self.calibration.domain_cost * count / (self.cells as f64).sqrt();
            moments.unexplained() + complexity / self.resolution
        } else {
            // Minus twice the log posterior of a mixture, by the Laplace approximation.
            let labelling = -2.0 * moments.sizes.mapv(|n| n * (n.max(1.0) / cells).ln()).sum();
            let parameters = count * (view.dimensions + 1) as f64;
            moments.deviance()? + labelling + parameters * cells.ln() / self.resolution
        })
    }
}
