//! The paper's formulas on whole n x n matrices, sharing no code with the library.

use std::f64::consts::TAU;

use baysc_core::graph::Graph;
use baysc_core::paper::sampler::Prior;
use baysc_core::random::Stream;
use ndarray::Array2;
use rand::RngExt;
use statrs::function::gamma::ln_gamma;

/// Noise around one centre for each of `groups` runs of cells.
pub fn embedding(cells: usize, dims: usize, groups: usize, rng: &mut Stream) -> Array2<f64> {
    let centres = Array2::from_shape_simple_fn((groups, dims), || rng.random::<f64>());
    Array2::from_shape_fn((cells, dims), |(cell, dim)| {
        centres[(cell * groups / cells, dim)] + 0.8 * rng.random::<f64>()
    })
}

/// Joins each cell to the next two.
pub fn ribbon(cells: usize) -> Graph {
    let edges = (0..cells as u32).flat_map(|cell| [(cell, cell + 1), (cell, cell + 2)]);
    let edges: Vec<_> = edges.filter(|edge| (edge.1 as usize) < cells).collect();
    Graph::from_edges(cells, &edges)
}

pub fn domain_count(labels: &[u8]) -> usize {
    usize::from(*labels.iter().max().unwrap()) + 1
}

/// One modality. Cells whose embedding is all zero are left out of it.
pub struct Matrix {
    cells: Vec<usize>,
    pub similarity: Array2<f64>,
    weight: f64,
}

impl Matrix {
    pub fn new(embedding: &Array2<f64>, weight: f64) -> Self {
        let (n, dims) = embedding.dim();
        let cells = (0..n)
            .filter(|&i| embedding.row(i).iter().any(|&x| x != 0.0))
            .collect();
        let mut scores = embedding.clone();
        for mut row in scores.outer_iter_mut() {
            let (mean, spread) = (row.mean().unwrap(), row.std(1.0));
            row.mapv_inplace(|x| (x - mean) / spread);
        }
        let correlation = scores.dot(&scores.t()) / dims as f64;
        Self {
            cells,
            similarity: correlation.mapv(|r| r.clamp(-0.9999, 0.9999).atanh()),
            weight,
        }
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let cells = || self.cells.iter().copied();
        cells().flat_map(move |i| cells().filter(move |&j| j <= i).map(move |j| (i, j)))
    }

    /// The similarities of each block, in the order (0, 0), (1, 0), (1, 1), (2, 0), ...
    pub fn blocks(&self, labels: &[u8]) -> Vec<(bool, Vec<f64>)> {
        let count = domain_count(labels);
        let mut blocks: Vec<_> = (0..count)
            .flat_map(|r| (0..=r).map(move |s| (r == s, vec![])))
            .collect();
        for (i, j) in self.pairs() {
            let (r, s) = (
                labels[i].max(labels[j]) as usize,
                labels[i].min(labels[j]) as usize,
            );
            blocks[r * (r + 1) / 2 + s].1.push(self.similarity[(i, j)]);
        }
        blocks
    }

    pub fn log_likelihood(&self, labels: &[u8], k0: f64) -> f64 {
        let average = |values: &[f64]| values.iter().sum::<f64>() / values.len().max(1) as f64;
        let prior_means = [false, true].map(|diagonal| {
            let pairs = self.pairs().filter(|(i, j)| (i == j) == diagonal);
            average(&pairs.map(|pair| self.similarity[pair]).collect::<Vec<_>>())
        });
        let marginal = |(within, values): (bool, Vec<f64>)| {
            let (n, mean) = (self.weight * values.len() as f64, average(&values));
            let sse = self.weight * values.iter().map(|x| (x - mean).powi(2)).sum::<f64>();
            let shift = mean - prior_means[usize::from(within)];
            let (kn, shape) = (k0 + n, 1.0 + n / 2.0);
            let rate = 1.0 + 0.5 * (sse + n * k0 / kn * shift * shift);
            ln_gamma(shape) - shape * rate.ln() + 0.5 * (k0 / kn).ln() - n / 2.0 * TAU.ln()
        };
        self.blocks(labels).into_iter().map(marginal).sum()
    }

    pub fn deviance(&self, labels: &[u8], parameters: &[(f64, f64)]) -> f64 {
        let mut log_density = 0.0;
        for ((_, values), (mean, precision)) in self.blocks(labels).iter().zip(parameters) {
            for value in values {
                log_density +=
                    0.5 * (precision / TAU).ln() - precision / 2.0 * (value - mean).powi(2);
            }
        }
        -2.0 * self.weight * log_density
    }
}

/// The MFM prior, summed over the number of components, times the Markov random field.
pub fn log_prior(labels: &[u8], graph: &Graph, prior: Prior) -> f64 {
    let (n, count, gamma) = (labels.len(), domain_count(labels), prior.gamma);
    let log_rising =
        |base: f64, terms: usize| (0..terms).map(|i| (base + i as f64).ln()).sum::<f64>();
    let term = |k: usize| {
        let poisson = -log_rising(1.0, k) - 1f64.exp_m1().ln();
        (poisson + log_rising((k - count + 1) as f64, count) - log_rising(gamma * k as f64, n))
            .exp()
    };
    let size = |domain: usize| {
        labels
            .iter()
            .filter(|&&label| label as usize == domain)
            .count()
    };
    let agreeing = |i: usize| {
        graph
            .neighbours(i)
            .iter()
            .filter(move |&&j| labels[j as usize] == labels[i])
    };
    (count..count + 40).map(term).sum::<f64>().ln()
        + (0..count)
            .map(|domain| log_rising(gamma, size(domain)))
            .sum::<f64>()
        + prior.lambda * (0..n).flat_map(agreeing).count() as f64 / 2.0
}

pub fn co_membership(labels: &[u8]) -> Array2<f64> {
    Array2::from_shape_fn([labels.len(); 2], |(i, j)| {
        f64::from(labels[i] == labels[j])
    })
}

pub fn mean_co_membership(draws: &[Vec<u8>]) -> Array2<f64> {
    draws
        .iter()
        .map(|draw| co_membership(draw))
        .reduce(|a, b| a + b)
        .unwrap()
        / draws.len() as f64
}

/// The first draw with the least squared distance to the mean co-membership.
pub fn dahl(draws: &[Vec<u8>]) -> usize {
    let mean = mean_co_membership(draws);
    let losses: Vec<f64> = draws
        .iter()
        .map(|x| (co_membership(x) - &mean).pow2().sum())
        .collect();
    let least = losses.iter().copied().fold(f64::INFINITY, f64::min);
    losses.iter().position(|loss| loss - least < 1e-9).unwrap()
}
