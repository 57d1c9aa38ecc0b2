//! What is known of each cell's domain from elsewhere than its views.

use rayon::prelude::*;

use super::{Cells, Scores};
use crate::labels::sizes;
use crate::profile::CHUNK;
use crate::simd::{LANE, Lane};

/// A log weight for each cell and domain.
pub struct Odds {
    lanes: Vec<Lane>,
    banks: usize,
}

impl Odds {
    /// `fill` writes a cell's weights for the `domains`. Minus infinity forbids one.
    pub fn new(cells: usize, domains: usize, fill: impl Fn(usize, &mut [f32]) + Sync) -> Self {
        let banks = domains.div_ceil(LANE);
        let mut lanes = vec![Lane::default(); cells * banks];
        let chunks = lanes.par_chunks_mut(CHUNK * banks).enumerate();
        chunks.for_each(|(chunk, lanes)| {
            let mut flat = vec![[f32::NEG_INFINITY; LANE]; banks];
            for (cell, lanes) in (chunk * CHUNK..).zip(lanes.chunks_mut(banks)) {
                fill(cell, &mut flat.as_flattened_mut()[..domains]);
                (lanes.iter_mut().zip(&flat)).for_each(|(lane, weights)| lane.0 = *weights);
            }
        });
        Self { lanes, banks }
    }

    /// The `scores` of the cells, times a `power`.
    pub fn scored(scores: &Scores, cells: Cells, power: f32) -> Self {
        let (banks, count) = (scores.banks(), cells.views[0].len());
        let mut lanes = vec![Lane::default(); count * banks];
        let chunks = lanes.par_chunks_mut(CHUNK * banks).enumerate();
        chunks.for_each(|(chunk, lanes)| {
            let span = chunk * CHUNK..chunk * CHUNK + lanes.len() / banks;
            let views: Vec<_> = cells.views.iter().map(|x| &x[span.clone()]).collect();
            scores.each(Cells::new(&views), |cell, scores| {
                let slots = lanes[cell * banks..]
                    .iter_mut()
                    .flat_map(|lane| &mut lane.0);
                (scores.iter().zip(slots)).for_each(|(score, slot)| *slot = power * score);
            });
        });
        Self { lanes, banks }
    }

    pub fn of(&self, cell: usize, domain: usize) -> f32 {
        self.bank(cell, domain / LANE).0[domain % LANE]
    }

    /// Each cell's domain of the highest weight.
    pub fn likeliest(&self) -> Vec<u8> {
        let best = |lanes: &[Lane]| {
            let weights = lanes.iter().flat_map(|lane| lane.0).enumerate();
            weights.reduce(|a, b| if b.1 > a.1 { b } else { a })
        };
        let cells = self.lanes.par_chunks(self.banks).with_min_len(CHUNK);
        cells.map(|x| best(x).map_or(0, |x| x.0 as u8)).collect()
    }

    /// Empties each domain of `few` cells or fewer into the others, if those cells have higher weights
    /// there, all told. Nothing changes if that would leave no domain.
    pub fn dissolve_strays(&self, labels: &mut [u8], few: usize) {
        let sizes = sizes(labels.iter().copied());
        let mut domains = Vec::from_iter((0..sizes.len()).filter(|&x| sizes[x] > 0));
        let strays = (0..labels.len()).filter(|&cell| sizes[usize::from(labels[cell])] <= few);
        let strays = Vec::from_iter(strays);
        let mut leads = vec![0.0; sizes.len()];
        for &cell in &strays {
            let own = usize::from(labels[cell]);
            let others = domains.iter().filter(|&&x| x != own);
            let rival = others.fold(f32::NEG_INFINITY, |best, &x| best.max(self.of(cell, x)));
            leads[own] += f64::from(self.of(cell, own) - rival);
        }
        domains.retain(|&x| leads[x] >= 0.0);
        for cell in strays {
            let weights = domains.iter().map(|&x| (self.of(cell, x), x as u8));
            if leads[usize::from(labels[cell])] < 0.0 {
                let best = weights.max_by(|a, b| a.0.total_cmp(&b.0));
                labels[cell] = best.map_or(labels[cell], |x| x.1);
            }
        }
    }

    #[inline(always)]
    pub(super) fn bank(&self, cell: usize, bank: usize) -> &Lane {
        &self.lanes[cell * self.banks + bank]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_domain_stays_only_if_its_cells_favour_it_on_the_whole() {
        let weights = [
            [3.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 2.0, 0.0],
            [0.5, 0.0, 1.0],
            [0.0, 2.0, 1.0],
        ];
        let odds = Odds::new(5, 3, |cell, slots| slots.copy_from_slice(&weights[cell]));
        for (mut labels, few, expected) in [
            ([0, 0, 1, 2, 2], 2, [0, 0, 1, 0, 1]),
            ([0, 0, 1, 2, 2], 1, [0, 0, 1, 2, 2]),
            ([0, 0, 1, 2, 1], 2, [0, 0, 1, 2, 1]),
            ([1, 2, 0, 1, 0], 2, [1, 2, 0, 1, 0]),
            // Domain 1, which these cells would like best, is absent.
            ([0, 0, 0, 0, 2], 2, [0, 0, 0, 0, 2]),
        ] {
            odds.dissolve_strays(&mut labels, few);
            assert_eq!(labels, expected);
        }
    }
}
