//! The collapsed Gibbs sampler over partitions: any [`Likelihood`], under an MFM prior and a field of
//! exp(lambda * edges whose ends share a domain).

mod exchange;
mod gibbs;
mod run;
mod split_merge;

pub use run::Run;

use crate::error::ensure;
use crate::graph::Graph;
use crate::labels::{MAX_DOMAINS, close_gaps};
use crate::paper::likelihood::{Likelihood, Mfm};
use crate::random::Stream;
use crate::{Control, Result};

/// The numbers of domains that the prior allows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Domains {
    AtMost(usize),
    Exactly(usize),
}

impl Domains {
    pub fn most(self) -> usize {
        let (Self::AtMost(most) | Self::Exactly(most)) = self;
        most
    }

    pub fn allows(self, count: usize) -> bool {
        match self {
            Self::AtMost(most) => (1..=most).contains(&count),
            Self::Exactly(exact) => count == exact,
        }
    }
}

/// The prior on partitions.
#[derive(Debug, Clone, Copy)]
pub struct Prior {
    /// The reward for each edge whose ends share a domain.
    pub lambda: f64,
    /// The Dirichlet concentration of the domains' shares.
    pub gamma: f64,
    pub domains: Domains,
}

/// A partition, with all that is cached about it.
pub struct Chain<'a, L> {
    likelihood: L,
    graph: &'a Graph,
    prior: Prior,
    mfm: Mfm,
    labels: Vec<u8>,
    sizes: Vec<usize>,
    /// Edges whose ends share a domain.
    agreeing: usize,
    rng: Stream,
}

impl<'a, L: Likelihood> Chain<'a, L> {
    /// Starts from `labels`. Gaps in their numbering are closed, keeping their order.
    pub fn new(
        mut likelihood: L,
        graph: &'a Graph,
        prior: Prior,
        mut labels: Vec<u8>,
        rng: Stream,
        control: &Control,
    ) -> Result<Self> {
        ensure(
            labels.len() == graph.len(),
            "the graph and the labels differ in their cells",
        )?;
        ensure(
            prior.domains.most() <= MAX_DOMAINS,
            "at most 255 domains are supported",
        )?;
        ensure(
            prior.lambda.is_finite() && prior.gamma.is_finite() && prior.gamma > 0.0,
            "lambda must be finite, and gamma finite and positive",
        )?;
        let sizes = close_gaps(&mut labels);
        ensure(
            prior.domains.allows(sizes.len()),
            "the prior rules out the starting labels",
        )?;
        likelihood.assign(&labels, sizes.len(), control)?;
        let mfm = Mfm::new(labels.len(), prior.gamma);
        let mut chain = Self {
            likelihood,
            graph,
            prior,
            mfm,
            labels,
            sizes,
            agreeing: 0,
            rng,
        };
        let ends = (0..graph.len()).map(|cell| chain.neighbours_in(cell, chain.label(cell)));
        chain.agreeing = ends.sum::<usize>() / 2;
        Ok(chain)
    }

    pub fn labels(&self) -> &[u8] {
        &self.labels
    }

    /// The number of cells in each domain.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    pub fn likelihood(&self) -> &L {
        &self.likelihood
    }

    /// To change its parameters, not its partition.
    pub fn likelihood_mut(&mut self) -> &mut L {
        &mut self.likelihood
    }

    /// The log posterior, up to a constant.
    pub fn log_posterior(&self) -> f64 {
        self.likelihood.log_likelihood()
            + self.mfm.log_prior(&self.sizes)
            + self.prior.lambda * self.agreeing as f64
    }

    /// Moves `cells` between two domains, opening `to` and closing `from` as needed.
    fn transfer(&mut self, cells: &[u32], from: usize, to: usize) {
        self.likelihood.transfer(cells, from, to);
        for cell in cells.iter().map(|&cell| cell as usize) {
            self.agreeing += self.neighbours_in(cell, to);
            self.agreeing -= self.neighbours_in(cell, from);
            self.labels[cell] = to as u8;
        }
        if to == self.sizes.len() {
            self.sizes.push(0);
        }
        self.sizes[to] += cells.len();
        self.sizes[from] -= cells.len();
        if self.sizes[from] == 0 {
            self.likelihood.close(from);
            self.sizes.swap_remove(from);
            let last = self.sizes.len() as u8;
            if from < self.sizes.len() {
                for label in &mut self.labels {
                    *label = if *label == last { from as u8 } else { *label };
                }
            }
        }
    }

    fn smaller_first(&self, [a, b]: [usize; 2]) -> [usize; 2] {
        if self.sizes[a] <= self.sizes[b] {
            [a, b]
        } else {
            [b, a]
        }
    }

    fn members(&self, domains: &[usize]) -> Vec<u32> {
        let cells = (0..self.labels.len()).filter(|&cell| domains.contains(&self.label(cell)));
        cells.map(|cell| cell as u32).collect()
    }

    #[inline(always)]
    fn label(&self, cell: usize) -> usize {
        usize::from(self.labels[cell])
    }

    #[inline(always)]
    fn neighbour_labels(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.graph
            .neighbours(cell)
            .iter()
            .map(|&other| self.label(other as usize))
    }

    fn neighbours_in(&self, cell: usize, domain: usize) -> usize {
        self.neighbour_labels(cell)
            .filter(|&label| label == domain)
            .count()
    }
}
