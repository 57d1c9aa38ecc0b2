//! What is known of each cell's domain from elsewhere than its views.

use rayon::prelude::*;

use super::{Cells, Scores};
use crate::labels::label_range;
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

    /// Empties each domain whose cells have higher weights elsewhere, all told, into the domains that
    /// are favoured. Nothing changes if none is.
    pub fn dissolve_unfavoured(&self, labels: &mut [u8]) {
        let domains = 0..label_range(labels);
        let mut leads = vec![0.0; domains.len()];
        for (cell, own) in labels.iter().map(|&x| usize::from(x)).enumerate() {
            let others = domains.clone().filter(|&x| x != own);
            let rival = others.fold(f32::NEG_INFINITY, |best, x| best.max(self.of(cell, x)));
            leads[own] += f64::from(self.of(cell, own) - rival);
        }
        let favoured = Vec::from_iter(domains.filter(|&x| leads[x] > 0.0));
        let cells = labels.iter_mut().enumerate();
        for (cell, label) in cells.filter(|x| leads[usize::from(*x.1)] <= 0.0) {
            let weights = favoured.iter().map(|&x| (self.of(cell, x), x as u8));
            *label = weights
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(*label, |x| x.1);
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
    fn a_domain_stays_only_if_its_cells_favour_it_on_the_whole() {
        let weights = [
            [3.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 2.0, 0.0],
            [0.5, 0.0, 1.0],
            [0.0, 2.0, 1.0],
        ];
        let odds = Odds::new(5, 3, |cell, slots| slots.copy_from_slice(&weights[cell]));
        for (mut labels, expected) in [
            ([0, 0, 1, 2, 2], [0, 0, 1, 0, 1]),
            ([0, 0, 1, 2, 1], [0, 0, 1, 2, 1]),
            ([1, 2, 0, 1, 0], [1, 2, 0, 1, 0]),
        ] {
            odds.dissolve_unfavoured(&mut labels);
            assert_eq!(labels, expected);
        }
    }
}
