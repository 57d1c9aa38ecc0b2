//! Comparisons between draws: Dahl's choice, and the agreement of chains.

use std::ops::Range;

use rayon::prelude::*;

use super::Draws;
use crate::labels::label_range;
use crate::{Control, Result};

/// For each two draws, the number of ordered pairs of cells that are together in both. This is the
/// inner product of their co-membership matrices.
pub struct Overlaps {
    cells: u64,
    /// The lower triangle.
    rows: Vec<Vec<u64>>,
}

impl Overlaps {
    pub fn new(draws: &Draws, control: &Control) -> Result<Self> {
        let shape = [label_range(&draws.labels); 2];
        let overlap = |s: usize, t: usize| {
            control.check()?;
            let table = draws.contingency(draws.draw(s), draws.draw(t), shape);
            Ok(table.into_iter().map(|count| u64::from(count).pow(2)).sum())
        };
        let rows = (0..draws.count()).into_par_iter().with_max_len(1);
        let rows = rows
            .map(|s| (0..=s).map(|t| overlap(s, t)).collect())
            .collect::<Result<_>>()?;
        Ok(Self {
            cells: draws.cells() as u64,
            rows,
        })
    }

    /// The draw in `among` that is nearest to their mean co-membership matrix; the first if tied.
    pub fn dahl(&self, among: Range<usize>) -> usize {
        // The squared distance, times the number of draws and less a constant, is an integer.
        let loss = |&t: &usize| -> i128 {
            let term = |s| i128::from(self.get(t, t)) - 2 * i128::from(self.get(s, t));
            among.clone().map(term).sum()
        };
        among.clone().min_by_key(loss).unwrap_or(among.start)
    }

    /// The adjusted Rand index between the estimates of each two chains, as a square matrix.
    pub fn agreement(&self, chains: &[Range<usize>]) -> Vec<f64> {
        let chosen: Vec<usize> = chains
            .iter()
            .map(|draws| self.dahl(draws.clone()))
            .collect();
        chosen
            .iter()
            .flat_map(|&s| chosen.iter().map(move |&t| self.adjusted_rand(s, t)))
            .collect()
    }

    fn adjusted_rand(&self, s: usize, t: usize) -> f64 {
        let pairs = |s, t| (self.get(s, t) - self.cells) as f64;
        let (both, first, second) = (pairs(s, t), pairs(s, s), pairs(t, t));
        if both == first && both == second {
            return 1.0;
        }
        let expected = first * second / (self.cells * (self.cells - 1)) as f64;
        (both - expected) / (0.5 * (first + second) - expected)
    }

    fn get(&self, s: usize, t: usize) -> u64 {
        self.rows[s.max(t)][s.min(t)]
    }
}
