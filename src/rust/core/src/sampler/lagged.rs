//! A chain on views whose domains' means follow the cells once a sweep, not after each move.
//!
//! The cells of a sweep then depend on each other only through the graph, and are updated in
//! parallel. The error against the collapsed [`Chain`](super::Chain) falls with the domains' sizes.

use ndarray::{Array1, Array2, Axis};
use rayon::prelude::*;

use super::stage::{Stage, Whitened};
use super::{Field, Scores};
use crate::labels::{close_gaps, restore_emptied};
use crate::model::Mfm;
use crate::profile::{CHUNK, Row, Totals};
use crate::{Control, Result};

/// A cell's score changes by about this many times the distance that means usually move, at most.
const DRIFT: f64 = 5.0;

pub struct Lagged<'a> {
    stage: Stage<'a>,
    whitened: Whitened,
    field: Field<'a>,
    labels: Vec<u8>,
    /// The edges within domains, less those at the start.
    gained: i64,
    /// If there are any, a cell moves only among the domains of one home.
    homes: &'a [u8],
}

impl<'a> Lagged<'a> {
    pub fn new(stage: Stage<'a>, labels: Vec<u8>) -> Result<Self> {
        Ok(Self {
            whitened: Whitened::new(stage.terms, &labels)?,
            field: Field::new(stage.graph, stage.lambda, &labels),
            stage,
            labels,
            gained: 0,
            homes: &[],
        })
    }

    pub fn within(self, homes: &'a [u8]) -> Self {
        Self { homes, ..self }
    }

    /// If domains may close, the labels are without gaps.
    pub fn labels(&self) -> Vec<u8> {
        let mut labels = self.labels.clone();
        if self.stage.closes && self.sizes().len() < self.whitened.totals[0].sizes.len() {
            close_gaps(&mut labels);
        }
        labels
    }

    /// Of the domains that have cells.
    pub fn sizes(&self) -> Vec<usize> {
        let sizes = self.whitened.totals[0].sizes.iter();
        sizes
            .map(|&size| size as usize)
            .filter(|&size| size > 0)
            .collect()
    }

    /// Updates every cell once, with the random numbers of `key`.
    pub fn sweep(&mut self, key: u64, control: &Control) -> Result<()> {
        let views: Vec<&[Row]> = self
            .stage
            .terms
            .iter()
            .map(|term| &term.view.rows[..])
            .collect();
        let (count, means) = (self.sizes().len(), self.means());
        self.gained += self
            .field
            .sweep(&views, &self.scores(&means), key, control)?;
        let labels = self.field.labels();
        let before = self.follow(labels);
        if !self.stage.closes && self.sizes().len() < count {
            let (mut labels, agreeing) = (self.labels.clone(), self.agreeing());
            restore_emptied(&before, &mut labels);
            self.field = Field::new(self.stage.graph, self.stage.lambda, &labels);
            self.follow(labels);
            self.gained += self.agreeing() - agreeing;
        }
        let moves: Vec<_> = self
            .means()
            .into_iter()
            .zip(means)
            .map(|(a, b)| a - b)
            .collect();
        let masses = self.masses();
        self.field
            .loosen(DRIFT * self.lengths(&moves).sqrt().dot(&masses) / masses.sum());
        Ok(())
    }

    /// The edges within domains.
    pub fn agreeing(&self) -> i64 {
        let ends = self
            .labels
            .par_iter()
            .enumerate()
            .with_min_len(CHUNK)
            .map(|(cell, &own)| {
                let around = self.stage.graph.neighbours(cell).iter();
                around
                    .filter(|&&other| self.labels[other as usize] == own)
                    .count()
            });
        (ends.sum::<usize>() / 2) as i64
    }

    /// As the collapsed chain's, given what [`Self::agreeing`] was before the first sweep.
    pub fn log_posterior(&self, mfm: &Mfm, agreeing: i64) -> f64 {
        let Whitened {
            dimensions,
            strength,
            energy,
            ..
        } = self.whitened;
        let masses = self.masses();
        let lengths: Array1<f64> = self.lengths(&self.means());
        let evidence = lengths * &masses + dimensions as f64 * (strength / masses).ln();
        0.5 * evidence.sum() - energy
            + mfm.log_prior(&self.sizes())
            + self.stage.lambda * (agreeing + self.gained) as f64
    }

    /// Takes on new `labels`, and returns the former ones.
    fn follow(&mut self, labels: Vec<u8>) -> Vec<u8> {
        for (totals, term) in self.whitened.totals.iter_mut().zip(self.stage.terms) {
            totals.follow(&term.view.rows, &self.labels, &labels);
        }
        std::mem::replace(&mut self.labels, labels)
    }

    fn masses(&self) -> Array1<f64> {
        Array1::from(self.whitened.totals[0].sizes.clone()) + self.whitened.strength
    }

    /// For each term, the whitened posterior means of the domains.
    fn means(&self) -> Vec<Array2<f64>> {
        let masses = self.masses();
        let means = |(totals, map): (&Totals, &Array2<f64>)| {
            let shape = (masses.len(), map.nrows());
            Array2::from_shape_fn(shape, |(c, k)| totals.sums[c][k] / masses[c]).dot(map)
        };
        self.whitened
            .totals
            .iter()
            .zip(&self.whitened.maps)
            .map(means)
            .collect()
    }

    fn lengths(&self, means: &[Array2<f64>]) -> Array1<f64> {
        let lengths = means.iter().map(|means| means.pow2().sum_axis(Axis(1)));
        lengths.reduce(|a, b| a + b).expect("a stage has a term")
    }

    /// The collapsed scores. Where a domain's size scales a cell's squared distance from it, the
    /// usual distance stands in for the cell's own, which leaves them linear.
    fn scores(&self, means: &[Array2<f64>]) -> Scores {
        let whitened = &self.whitened;
        let slopes: Vec<_> = means
            .iter()
            .zip(&whitened.maps)
            .map(|(means, map)| means.dot(&map.t()))
            .collect();
        let (lengths, gamma) = (self.lengths(means), self.stage.gamma());
        let dimensions = whitened.dimensions as f64;
        let mut scores = Scores::new(lengths.len(), slopes.len());
        for (domain, &size) in whitened.totals[0]
            .sizes
            .iter()
            .enumerate()
            .filter(|x| *x.1 > 0.0)
        {
            let mass = size + whitened.strength;
            let weigh = |precision: f64, share: f64, others: f64| {
                0.5 * (whitened.residual * (1.0 - precision) + dimensions * share.ln())
                    + (others / gamma).ln_1p()
            };
            let joining = weigh(mass / (mass + 1.0), mass / (mass + 1.0), size);
            let staying = weigh(mass / (mass - 1.0), (mass - 1.0) / mass, size - 1.0);
            let slope = |view: usize, k: usize| slopes[view].get((domain, k)).map_or(0.0, |&x| x);
            scores.set(
                domain,
                slope,
                joining - 0.5 * lengths[domain],
                staying - joining,
            );
        }
        let homes = || self.homes.iter().enumerate().take(lengths.len());
        for ((from, a), (to, b)) in homes().flat_map(|from| homes().map(move |to| (from, to))) {
            if a != b {
                scores.set_move(from, to, f64::NEG_INFINITY);
            }
        }
        scores
    }
}
