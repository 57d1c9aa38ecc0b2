//! The collapsed Gibbs sweep: each cell in turn draws its domain given all the others.

use rand::RngExt;

use super::Chain;
use crate::labels::MAX_DOMAINS;
use crate::paper::likelihood::Likelihood;
use crate::simd::{LANES, Lanes, draw_softmax, vectorised};
use crate::{Control, Result};

const CELLS_PER_CHECK: usize = 256;
const CHUNKS: usize = (MAX_DOMAINS + 1) / LANES;
/// The one-byte counters in a `u128`, and the number that adds one to each.
const COUNTERS: usize = 16;
const ONE_IN: [u128; COUNTERS] = {
    let (mut ones, mut byte) = ([0; COUNTERS], 0);
    while byte < COUNTERS {
        ones[byte] = 1 << (8 * byte);
        byte += 1;
    }
    ones
};

/// The MFM's log weights for the current domain sizes.
struct Urn {
    /// For a cell that enters each domain or a new one; minus infinity past the last option.
    enter: [Lanes; CHUNKS],
    /// For a cell that stays in each domain. Staying alone counts as opening that domain.
    stay: [f64; MAX_DOMAINS + 1],
    /// The domains, and one more if another may open.
    options: usize,
}

impl<L: Likelihood> Chain<'_, L> {
    /// Updates every cell once, and returns how many moved.
    pub fn sweep(&mut self, control: &Control) -> Result<usize> {
        vectorised(
            #[inline(always)]
            || {
                let mut urn = self.urn();
                let mut scores = [[0.0; LANES]; CHUNKS];
                let mut moved = 0;
                for cell in 0..self.labels.len() {
                    if cell % CELLS_PER_CHECK == 0 {
                        control.check()?;
                    }
                    let (own, chosen) = (self.label(cell), self.draw(cell, &urn, &mut scores));
                    if chosen != own {
                        self.relocate(cell, own, chosen, &mut urn);
                        moved += 1;
                    }
                }
                Ok(moved)
            },
        )
    }

    #[inline(always)]
    fn draw(&mut self, cell: usize, urn: &Urn, scores: &mut [Lanes; CHUNKS]) -> usize {
        let (own, count) = (self.label(cell), self.sizes.len());
        let alone = self.sizes[own] == 1;
        if alone && !self.prior.domains.allows(count - 1) {
            return own;
        }
        let options = if alone { count } else { urn.options };
        let chunks = options.div_ceil(LANES);
        scores[..chunks].copy_from_slice(&urn.enter[..chunks]);
        let flat = scores.as_flattened_mut();
        if alone {
            flat[count] = f64::NEG_INFINITY;
        }
        self.likelihood.add_scores(cell, own, &mut flat[..options]);

        flat[own] += urn.stay[own] - urn.enter.as_flattened()[own];
        self.add_field(cell, scores);
        draw_softmax(&mut scores[..chunks], own, self.rng.random())
    }

    /// Adds lambda to a domain's score for each neighbour of `cell` in it.
    #[inline(always)]
    fn add_field(&self, cell: usize, scores: &mut [Lanes; CHUNKS]) {
        let (lambda, flat) = (self.prior.lambda, scores.as_flattened_mut());
        if self.sizes.len() > COUNTERS || self.graph.neighbours(cell).len() > 255 {
            return self
                .neighbour_labels(cell)
                .for_each(|label| flat[label] += lambda);
        }
        // Counters side by side in one register need no branch, which noisy labels would mispredict.
        let counts: u128 = self
            .neighbour_labels(cell)
            .map(|label| ONE_IN[label % COUNTERS])
            .sum();
        for (score, count) in flat[..COUNTERS].iter_mut().zip(counts.to_le_bytes()) {
            *score += lambda * f64::from(count);
        }
    }

    #[inline(never)]
    fn relocate(&mut self, cell: usize, from: usize, to: usize, urn: &mut Urn) {
        let before = self.sizes.len();
        self.transfer(&[cell as u32], from, to);
        if self.sizes.len() == before {
            self.weigh(from, urn);
            self.weigh(to, urn);
        } else {
            *urn = self.urn();
        }
    }

    fn urn(&self) -> Urn {
        let count = self.sizes.len();
        let mut urn = Urn {
            enter: [[f64::NEG_INFINITY; LANES]; CHUNKS],
            stay: [0.0; MAX_DOMAINS + 1],
            options: count,
        };
        (0..count).for_each(|domain| self.weigh(domain, &mut urn));
        if self.prior.domains.allows(count + 1) {
            urn.enter.as_flattened_mut()[count] = self.mfm.log_open(count);
            urn.options += 1;
        }
        urn
    }

    fn weigh(&self, domain: usize, urn: &mut Urn) {
        let size = self.sizes[domain];
        urn.enter.as_flattened_mut()[domain] = self.mfm.log_join(size);
        urn.stay[domain] = match size {
            1 => self.mfm.log_open(self.sizes.len() - 1),
            _ => self.mfm.log_join(size - 1),
        };
    }
}
