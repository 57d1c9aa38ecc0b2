//! Some sweeps of several chains under fixed scores.
//!
//! A tile's scores are made, swept and forgotten, while the labels around it stay as the stage
//! before left them. Tiles then need nothing of each other.

use ndarray::{Array3, ArrayView2, s};
use rayon::prelude::*;

use super::scores::Scores;
use crate::mixture::Totals;
use crate::potts::{Field, LANES, Labels};
use crate::section::{Niches, Section, TILE};
use crate::{Control, Result};

/// The most units of parallel work. It is fixed, so that threads do not change the sums.
const UNITS: usize = 64;
/// The log posterior is taken on about this many tiles.
const TRACED: usize = 4;

#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub section: &'a Section,
    pub niches: &'a Niches<'a>,
    pub odds: Option<ArrayView2<'a, f32>>,
    pub lambda: f32,
    pub temperature: f32,
    /// The key of each sweep's random numbers.
    pub keys: &'a [u64],
    /// Whether the cells start at their likeliest labels.
    pub first: bool,
    /// Whether this is part of the burn-in, whose sums are wanted at the end.
    pub burning: bool,
    /// The lanes that are in use.
    pub chains: usize,
    /// The most groups of any chain.
    pub groups: usize,
}

/// What a stage leaves in each chain.
pub struct Tally {
    /// The own profiles and the niches. After the burn-in, only the sizes are kept.
    pub totals: Vec<[Totals; 2]>,
    /// Cells by type, group and chain.
    pub types: Array3<f64>,
    /// After each sweep, up to a constant.
    pub log_posteriors: Vec<[f64; LANES]>,
}

impl Stage<'_> {
    pub fn run(&self, scores: &Scores, labels: &mut [Labels], control: &Control) -> Result<Tally> {
        let (outside, tiles) = (labels.to_vec(), labels.len().div_ceil(TILE));
        let (unit, step) = (tiles.div_ceil(UNITS), tiles.div_ceil(TRACED));
        let traced: usize = (0..tiles)
            .step_by(step)
            .map(|x| self.section.tile(x).len())
            .sum();
        let weight = labels.len() as f64 / traced as f64;
        let kinds = self
            .section
            .types
            .iter()
            .max()
            .map_or(0, |&x| usize::from(x) + 1);
        let units = labels
            .par_chunks_mut(unit * TILE)
            .enumerate()
            .with_max_len(1);
        let tallies = units.map(|(index, labels)| {
            let (mut tally, mut banks) = (self.blank(kinds), Vec::new());
            for (tile, labels) in (index * unit..).zip(labels.chunks_mut(TILE)) {
                let cells = self.section.tile(tile);
                let niches = self.niches.rows(cells.clone());
                let views = [&self.section.own[cells.clone()], &niches[..]];
                let types = self.section.types.get(cells.clone()).unwrap_or_default();
                let odds = self.odds.map(|odds| odds.slice_move(s![cells.clone(), ..]));
                scores.write(views, types, odds, &mut banks);
                let field = Field {
                    graph: &self.section.graph,
                    lambda: self.lambda,
                    temperature: self.temperature,
                    first: cells.start,
                    scores: &banks,
                    outside: &outside,
                };
                if self.first {
                    field.start(labels);
                }
                for (&key, sums) in self.keys.iter().zip(&mut tally.log_posteriors) {
                    control.check()?;
                    field.sweep(labels, key);
                    if tile % step == 0 {
                        let densities = sums.iter_mut().zip(field.log_density(labels));
                        densities.for_each(|(sum, x)| *sum += weight * x);
                    }
                }
                for (lane, totals) in tally.totals.iter_mut().enumerate() {
                    let own = || labels.iter().map(|labels| labels[lane]);
                    if !self.burning {
                        own().for_each(|label| totals[0].sizes[usize::from(label)] += 1.0);
                        continue;
                    }
                    (totals.iter_mut().zip(views)).for_each(|(x, rows)| x.count_all(rows, own()));
                    for (&code, label) in types.iter().zip(own()) {
                        tally.types[[code.into(), label.into(), lane]] += 1.0;
                    }
                }
                control.advance((self.chains * labels.len() * self.keys.len()) as u64)?;
            }
            Ok(tally)
        });
        let tallies = tallies.collect::<Result<Vec<_>>>()?;
        Ok(tallies.iter().fold(self.blank(kinds), Tally::plus))
    }

    fn blank(&self, types: usize) -> Tally {
        Tally {
            totals: vec![[(); 2].map(|()| Totals::zero(self.groups)); self.chains],
            types: Array3::zeros((types, self.groups, self.chains)),
            log_posteriors: vec![[0.0; LANES]; self.keys.len()],
        }
    }
}

impl Tally {
    fn plus(mut self, other: &Self) -> Self {
        let totals = self.totals.as_flattened_mut().iter_mut();
        totals
            .zip(other.totals.as_flattened())
            .for_each(|(sum, x)| sum.add(x));
        self.types += &other.types;
        let sums = self.log_posteriors.as_flattened_mut().iter_mut();
        sums.zip(other.log_posteriors.as_flattened())
            .for_each(|(sum, x)| *sum += x);
        self
    }
}
