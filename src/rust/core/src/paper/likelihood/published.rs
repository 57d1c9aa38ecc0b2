//! The likelihood as the paper's sampler uses it: at drawn block parameters, not integrated out.
//!
//! A weight multiplies only the scores of a cell's label. The block update and the deviance have none.

use std::f64::consts::TAU;

use super::{Blocks, Fusion, Likelihood};
use crate::random::Stream;
use crate::{Control, Result};

/// The mean and precision of each block of one modality, as a symmetric matrix.
pub type Parameters = Vec<Vec<(f64, f64)>>;

pub struct Published<'a> {
    /// With weights of 1.
    fusion: Fusion<'a>,
    weights: Vec<f64>,
    parameters: Vec<Parameters>,
    sizes: Vec<usize>,
    rng: Stream,
}

impl<'a> Published<'a> {
    pub(super) fn new(fusion: Fusion<'a>, weights: Vec<f64>, rng: Stream) -> Self {
        Self {
            fusion,
            weights,
            parameters: Vec::new(),
            sizes: Vec::new(),
            rng,
        }
    }

    /// For each modality.
    pub fn parameters(&self) -> &[Parameters] {
        &self.parameters
    }

    /// The second step of an iteration: draws every block from its posterior.
    pub fn draw_parameters(&mut self) {
        self.parameters = vec![Vec::new(); self.weights.len()];
        (0..self.sizes.len()).for_each(|domain| self.draw_blocks_of(domain));
    }

    /// At the current parameters.
    pub fn deviance(&self) -> f64 {
        let deviance = |(view, parameters): (&Blocks, &Parameters)| {
            let lower = parameters
                .iter()
                .enumerate()
                .flat_map(|(r, row)| &row[..=r]);
            view.deviance(&lower.copied().collect::<Vec<_>>())
        };
        self.fusion
            .views()
            .iter()
            .zip(&self.parameters)
            .map(deviance)
            .sum()
    }

    /// Appends the blocks of `domain` with itself and all before it.
    fn draw_blocks_of(&mut self, domain: usize) {
        for (view, parameters) in self.fusion.views().iter().zip(&mut self.parameters) {
            let row: Vec<_> = (0..=domain)
                .map(|other| view.draw_block(domain, other, &mut self.rng))
                .collect();
            parameters
                .iter_mut()
                .zip(&row)
                .for_each(|(other, &drawn)| other.push(drawn));
            parameters.push(row);
        }
    }
}

impl Likelihood for Published<'_> {
    fn assign(&mut self, labels: &[u8], domains: usize, control: &Control) -> Result<()> {
        self.fusion.assign(labels, domains, control)?;
        self.sizes = crate::labels::sizes(labels.iter().copied())[..domains].to_vec();
        self.draw_parameters();
        Ok(())
    }

    fn add_scores(&mut self, cell: usize, own: usize, scores: &mut [f64]) {
        let views = self
            .fusion
            .views()
            .iter()
            .zip(&self.parameters)
            .zip(&self.weights);
        for ((view, parameters), weight) in views {
            let Some(row) = view.row_by_domain(cell, own) else {
                continue;
            };
            for (domain, score) in scores.iter_mut().enumerate() {
                // The paper leaves the Gaussian's constant out of both scores.
                let constant = 0.5 * TAU.ln();
                // A lone cell's domain is purged when the cell is taken out, so staying opens one.
                let existing = parameters
                    .get(domain)
                    .filter(|_| domain != own || self.sizes[own] > 1);
                *score += weight
                    * match existing {
                        Some(blocks) => {
                            let terms = row.iter().zip(blocks);
                            terms
                                .map(|(sums, &(mean, precision))| {
                                    sums.count * constant - 0.5 * sums.deviance(mean, precision)
                                })
                                .sum()
                        }
                        None => view.log_marginal_of_diagonal() + constant,
                    };
            }
        }
    }

    fn transfer(&mut self, cells: &[u32], from: usize, to: usize) {
        self.fusion.transfer(cells, from, to);
        if to == self.sizes.len() {
            // The paper is silent on a new domain's blocks until the next update.
            self.sizes.push(0);
            self.draw_blocks_of(to);
        }
        self.sizes[from] -= cells.len();
        self.sizes[to] += cells.len();
    }

    fn close(&mut self, domain: usize) {
        self.fusion.close(domain);
        self.sizes.swap_remove(domain);
        for parameters in &mut self.parameters {
            parameters.swap_remove(domain);
            parameters
                .iter_mut()
                .for_each(|row| _ = row.swap_remove(domain));
        }
    }

    /// With the parameters integrated out, so that a trace shows only the labels' progress.
    fn log_likelihood(&self) -> f64 {
        let views = self.fusion.views().iter().zip(&self.weights);
        views
            .map(|(view, weight)| weight * view.log_likelihood())
            .sum()
    }
}
