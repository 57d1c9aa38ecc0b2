//! Labels a new section, by draws from the random field with a fit's domains held fixed.

use ndarray::parallel::prelude::*;
use ndarray::{Array1, Array2, ArrayView1, Axis, aview2, s};
use rand::RngExt;
use rayon::prelude::*;

use super::empty::Observed;
use super::profile::{EMPTY, Row, WIDTH};
use super::{Averaging, CHUNK, DAMAGED, stream};
use crate::error::require;
use crate::graph::Graph;
use crate::{Control, Result};
use rand_chacha::ChaCha8Rng as Stream;

const CHAINS: u64 = 4;
const BURN_IN: usize = 6;
const DRAWS: usize = 8;
/// A domain whose log-probability is this far below the best one's is never drawn.
const NEGLIGIBLE: f32 = 30.0;

/// The log-likelihood of each domain, up to a constant for each cell.
#[derive(Debug, Clone)]
pub struct Classifier {
    pub averaging: Averaging,
    /// Domains by the columns of a cell's profile and then of its niche.
    pub slopes: Array2<f64>,
    pub intercepts: Array1<f64>,
    /// The group in which each domain is reported: its own, unless the user has merged some.
    pub groups: Vec<u8>,
}

impl Classifier {
    /// Each cell's likeliest domain, and the probability that it lies outside that domain's group.
    pub fn label(
        &self,
        own: &[Row],
        graph: &Graph,
        lambda: f64,
        seed: u64,
        control: &Control,
    ) -> Result<Vec<(u8, f64)>> {
        let count = self.intercepts.len();
        require(
            self.slopes.dim() == (count, 2 * WIDTH)
                && (1..=255).contains(&count)
                && self.groups.len() == count,
            DAMAGED,
        )?;
        let filled: Vec<bool> = own.iter().map(|row| *row != EMPTY).collect();
        let observed = Observed::new(graph, &filled)?;
        let rows: Vec<Row> = observed.cells().iter().map(|&cell| own[cell]).collect();
        let field = Field {
            scores: self.scores(&rows, observed.graph(), control)?,
            graph: observed.graph(),
            lambda: lambda.min(1e30) as f32,
        };
        let chains = (0..CHAINS).into_par_iter();
        let chains = chains.map(|index| field.run(stream(seed, index), control));
        let draws = chains.collect::<Result<Vec<_>>>()?.concat();

        let mut result = vec![(0, 0.0); own.len()];
        let summaries = (0..rows.len()).into_par_iter().map(|cell| {
            control.check()?;
            // The mean of the conditional probabilities is far steadier than a count of draws.
            let (mut sums, mut odds) = (vec![0.0; count], vec![0.0; count]);
            for draw in &draws {
                let total = field.odds(cell, draw, &mut odds);
                (sums.iter_mut().zip(&odds))
                    .for_each(|(sum, odds)| *sum += f64::from(odds / total));
            }
            Ok(likeliest(&sums, &self.groups))
        });
        let summaries = summaries.collect::<Result<Vec<_>>>()?;
        (observed.cells().iter().zip(summaries)).for_each(|(&cell, x)| result[cell] = x);

        let empty: Vec<usize> = (0..own.len()).filter(|&cell| !filled[cell]).collect();
        let (mut votes, mut rng) = (vec![vec![0.0; count]; empty.len()], stream(seed, CHAINS));
        for draw in &draws {
            control.check()?;
            let all = observed.extend(draw, &mut rng);
            (votes.iter_mut().zip(&empty)).for_each(|(x, &cell)| x[usize::from(all[cell])] += 1.0);
        }
        (empty.iter().zip(votes))
            .for_each(|(&cell, votes)| result[cell] = likeliest(&votes, &self.groups));
        Ok(result)
    }

    /// Cells by domains.
    fn scores(&self, own: &[Row], graph: &Graph, control: &Control) -> Result<Array2<f32>> {
        let around = self.averaging.apply(own, graph, control)?;
        let slopes = self.slopes.t().mapv(|x| x as f32);
        let intercepts = self.intercepts.mapv(|x| x as f32);
        let mut scores = Array2::zeros((own.len(), intercepts.len()));
        let chunks = scores.axis_chunks_iter_mut(Axis(0), CHUNK).into_par_iter();
        let given = own.par_chunks(CHUNK).zip(around.par_chunks(CHUNK));
        chunks.zip(given).try_for_each(|(mut out, (own, around))| {
            out += &intercepts;
            out += &aview2(own).dot(&slopes.slice(s![..WIDTH, ..]));
            out += &aview2(around).dot(&slopes.slice(s![WIDTH.., ..]));
            require(
                out.iter().all(|x| x.is_finite()),
                "the new values are far beyond those of the fit; give both on one scale",
            )?;
            control.check()
        })?;
        Ok(scores)
    }
}

struct Field<'a> {
    scores: Array2<f32>,
    graph: &'a Graph,
    lambda: f32,
}

impl Field<'_> {
    fn run(&self, mut rng: Stream, control: &Control) -> Result<Vec<Vec<u8>>> {
        let mut labels: Vec<u8> = self.scores.outer_iter().map(highest).collect();
        let (mut odds, mut draws) = (vec![0.0; self.scores.ncols()], Vec::new());
        for sweep in 0..BURN_IN + DRAWS {
            for cell in 0..labels.len() {
                if cell % CHUNK == 0 {
                    control.check()?;
                }
                let mut left = self.odds(cell, &labels, &mut odds) * rng.random::<f32>();
                let drawn = odds.iter().position(|odds| {
                    left -= odds;
                    left < 0.0
                });
                labels[cell] = drawn.map_or(labels[cell], |domain| domain as u8);
            }
            if sweep >= BURN_IN {
                draws.push(labels.clone());
            }
        }
        Ok(draws)
    }

    /// Writes the odds of each domain, given the `labels` around `cell`, and returns their sum.
    fn odds(&self, cell: usize, labels: &[u8], odds: &mut [f32]) -> f32 {
        odds.copy_from_slice(
            self.scores
                .row(cell)
                .as_slice()
                .expect("rows are contiguous"),
        );
        for &other in self.graph.neighbours(cell) {
            odds[usize::from(labels[other as usize])] += self.lambda;
        }
        let best = odds.iter().copied().fold(f32::MIN, f32::max);
        for x in &mut *odds {
            *x = if best - *x < NEGLIGIBLE {
                (*x - best).exp()
            } else {
                0.0
            };
        }
        odds.iter().sum()
    }
}

fn highest(scores: ArrayView1<f32>) -> u8 {
    let best = scores.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1));
    best.map_or(0, |x| x.0 as u8)
}

/// The heaviest domain, and the share of those in other groups.
fn likeliest(weights: &[f64], groups: &[u8]) -> (u8, f64) {
    let best = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b]));
    let best = best.unwrap_or(0);
    let inside = weights.iter().zip(groups).filter(|x| *x.1 == groups[best]);
    (
        best as u8,
        1.0 - inside.map(|x| x.0).sum::<f64>() / weights.iter().sum::<f64>(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uncertainties_are_those_of_the_enumerated_field() {
        let (evidence, lambda) = ([1.5, -0.3, 0.4, -1.0, -2.0], 0.6);
        let graph = Graph::from_edges(5, &[(0, 1), (1, 2), (2, 3), (3, 4)]);
        let (mut marginals, mut total) = ([0.0; 5], 0.0);
        for state in 0..32 {
            let bit = |cell: usize| f64::from(state >> cell & 1);
            let agreeing = (0..4).filter(|&cell| bit(cell) == bit(cell + 1)).count();
            let own: f64 = (0..5).map(|cell| bit(cell) * evidence[cell]).sum();
            let weight = (own + lambda * agreeing as f64).exp();
            (0..5).for_each(|cell| marginals[cell] += bit(cell) * weight);
            total += weight;
        }
        let mut classifier = Classifier {
            averaging: Averaging {
                rounds: 0,
                reach: 0.0,
                unpooled: 0.0,
                clip: [0.0, 1.0],
            },
            slopes: Array2::zeros((2, 2 * WIDTH)),
            intercepts: Array1::zeros(2),
            groups: vec![0, 1],
        };
        classifier.slopes[[1, 0]] = 1.0;
        let (rows, mut found) = (evidence.map(|x| [x as f32; WIDTH]), [0.0; 5]);
        for seed in 0..200 {
            let labels = classifier.label(&rows, &graph, lambda, seed, &Control::default());
            for (sum, (label, doubt)) in found.iter_mut().zip(labels.unwrap()) {
                *sum += if label == 1 { 1.0 - doubt } else { doubt } / 200.0;
            }
        }
        assert!((0..5).all(|cell| (found[cell] - marginals[cell] / total).abs() < 0.01));
    }
}
