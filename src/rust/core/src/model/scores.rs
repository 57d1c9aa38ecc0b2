//! The scores of several chains' groups, laid out for the sampler.

use ndarray::{Array3, ArrayView2, Axis};

use super::Chain;
use crate::mixture::Classifier;
use crate::potts::{Bank, GROUPS, LANES, SLOTS};
use crate::profile::{Block, Row, WIDTH, weigh};
use crate::simd::vectorised;

pub struct Scores {
    /// For each bank, on a cell's own profile and on its niche.
    slopes: Vec<[Block<SLOTS>; 2]>,
    intercepts: Vec<Bank>,
    /// The name of each slot's group.
    names: Vec<u8>,
    /// Empty, or the banks of each type of cell.
    by_type: Vec<Bank>,
}

impl Scores {
    /// Of up to [`LANES`] `chains`, with these `classifiers` in place of their own.
    pub fn new(chains: &[Chain], classifiers: &[Classifier]) -> Self {
        let banks = classifiers
            .iter()
            .map(|x| x.groups().div_ceil(GROUPS))
            .fold(1, usize::max);
        let mut scores = Self {
            slopes: vec![[[[0.0; SLOTS]; WIDTH]; 2]; banks],
            intercepts: vec![[f32::NEG_INFINITY; SLOTS]; banks],
            names: vec![0; banks * SLOTS],
            by_type: Vec::new(),
        };
        for (lane, (chain, classifier)) in chains.iter().zip(classifiers).enumerate() {
            for (group, slopes) in classifier.slopes.iter().enumerate() {
                let (bank, slot) = (group / GROUPS, group % GROUPS * LANES + lane);
                let columns = scores.slopes[bank].as_flattened_mut().iter_mut();
                columns
                    .zip(slopes.as_flattened())
                    .for_each(|(column, &x)| column[slot] = x);
                scores.intercepts[bank][slot] = classifier.intercepts[group];
                scores.names[bank * SLOTS + slot] = chain.names[group];
            }
        }
        scores
    }

    /// Adds the log of how much commoner a cell's type is in a group than in the whole tissue.
    /// `held` counts the cells by type, group and chain; type 0 is none. A share of `strays` has the
    /// types of the whole tissue, so that a sprinkled type cannot outweigh its neighbours.
    pub fn with_types(mut self, held: &Array3<f64>, strays: f64) -> Self {
        let banks = self.intercepts.len();
        self.by_type = vec![[0.0; SLOTS]; held.len_of(Axis(0)) * banks];
        let typed = held.slice(ndarray::s![1.., .., ..]);
        let (types, groups) = (typed.sum_axis(Axis(1)), typed.sum_axis(Axis(0)));
        let total = types.column(0).sum();
        for ((code, group, lane), count) in typed.indexed_iter() {
            let expected = types[[code, lane]] * groups[[group, lane]] / total;
            if expected > 0.0 {
                let slots = self.by_type[(code + 1) * banks..].as_flattened_mut();
                slots[group * LANES + lane] =
                    (strays + (1.0 - strays) * count / expected).ln() as f32;
            }
        }
        self
    }

    /// Replaces `out` by the banks of some cells. `odds` has their log odds of each name.
    pub fn write(
        &self,
        [own, niches]: [&[Row]; 2],
        types: &[u16],
        odds: Option<ArrayView2<f32>>,
        out: &mut Vec<Bank>,
    ) {
        let banks = self.intercepts.len();
        out.resize(own.len() * banks, [0.0; SLOTS]);
        vectorised(
            #[inline(always)]
            || {
                // A bank at a time, so that its slopes stay in the nearest cache.
                for (bank, slopes) in self.slopes.iter().enumerate() {
                    for (cell, (own, niche)) in own.iter().zip(niches).enumerate() {
                        let own = weigh(own, &slopes[0], self.intercepts[bank]);
                        out[cell * banks + bank] = weigh(niche, &slopes[1], own);
                    }
                }
            },
        );
        for (cell, scores) in out.chunks_mut(banks).enumerate() {
            let scores = scores.as_flattened_mut();
            if !self.by_type.is_empty() {
                let added = self.by_type[usize::from(types[cell]) * banks..].as_flattened();
                scores
                    .iter_mut()
                    .zip(added)
                    .for_each(|(score, x)| *score += x);
            }
            if let Some(odds) = odds.as_ref().map(|odds| odds.row(cell)) {
                let named = scores.iter_mut().zip(&self.names);
                named.for_each(|(score, &name)| *score += odds[usize::from(name)]);
            }
        }
    }
}
