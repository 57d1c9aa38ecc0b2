//! Summaries of a sample of partitions. None of them needs the n x n co-membership matrix.

mod affinity;
mod consensus;
mod criterion;
mod overlap;

pub use affinity::Estimate;
pub use criterion::Criterion;
pub use overlap::Overlaps;

use std::collections::HashMap;

use rayon::prelude::*;

use crate::error::require;
use crate::{Control, Result};

/// Cells transposed at a time while histories are collected.
const TILE: usize = 4096;

/// Draws of the labels. Cells that have the same label in every draw share one *history*, which
/// is stored and summarised once.
#[derive(Debug, Clone, PartialEq)]
pub struct Draws {
    /// The label of each history, a draw after a draw.
    labels: Vec<u8>,
    /// The history of each cell.
    history: Vec<u32>,
    /// The number of cells that have each history.
    weights: Vec<u32>,
}

impl Draws {
    /// Collects draws that each hold one label for every cell.
    pub fn new(draws: &[&[u8]], control: &Control) -> Result<Self> {
        let cells = draws.first().map_or(0, |draw| draw.len());
        require(
            cells > 0 && draws.iter().all(|draw| draw.len() == cells),
            "every draw needs one label for each cell",
        )?;
        let mut known: HashMap<Box<[u8]>, u32> = HashMap::new();
        let (mut history, mut examples) = (Vec::with_capacity(cells), Vec::new());
        let mut tile = vec![0; TILE * draws.len()];
        for start in (0..cells).step_by(TILE) {
            control.check()?;
            let span = start..cells.min(start + TILE);
            for (index, draw) in draws.iter().enumerate() {
                for (row, &label) in tile.chunks_mut(draws.len()).zip(&draw[span.clone()]) {
                    row[index] = label;
                }
            }
            for (cell, row) in span.zip(tile.chunks(draws.len())) {
                history.push(known.get(row).copied().unwrap_or_else(|| {
                    known.insert(row.into(), examples.len() as u32);
                    examples.push(cell);
                    examples.len() as u32 - 1
                }));
            }
        }
        let labels = draws
            .iter()
            .flat_map(|draw| examples.iter().map(|&cell| draw[cell]));
        Self::from_parts(labels.collect(), history)
    }

    /// The inverse of [`Self::into_parts`].
    pub fn from_parts(labels: Vec<u8>, history: Vec<u32>) -> Result<Self> {
        const DAMAGED: &str = "the stored draws are damaged; fit the model again";
        let count = history.iter().max().map_or(0, |&last| last as usize + 1);
        require(
            (1..=labels.len()).contains(&count) && labels.len().is_multiple_of(count),
            DAMAGED,
        )?;
        let mut weights = vec![0; count];
        history
            .iter()
            .for_each(|&index| weights[index as usize] += 1);
        require(!weights.contains(&0), DAMAGED)?;
        Ok(Self {
            labels,
            history,
            weights,
        })
    }

    /// The histories by draws matrix of labels, in column order, and the history of each cell.
    pub fn into_parts(self) -> (Vec<u8>, Vec<u32>) {
        (self.labels, self.history)
    }

    /// The number of draws.
    pub fn count(&self) -> usize {
        self.labels.len() / self.weights.len()
    }

    pub fn cells(&self) -> usize {
        self.history.len()
    }

    /// The share of draws in which each pair of `cells` is together, as a square matrix.
    pub fn co_membership(&self, cells: &[usize], control: &Control) -> Result<Vec<f64>> {
        require(
            cells.iter().all(|&cell| cell < self.cells()),
            "a cell is not in the fit",
        )?;
        let labels_of = |&cell: &usize| -> Vec<u8> {
            (0..self.count())
                .map(|draw| self.draw(draw)[self.history[cell] as usize])
                .collect()
        };
        let histories: Vec<Vec<u8>> = cells.iter().map(labels_of).collect();
        let mut shares = vec![0.0; cells.len() * cells.len()];
        let rows = shares.par_chunks_mut(cells.len().max(1)).zip(&histories);
        rows.try_for_each(|(row, first)| {
            for (share, second) in row.iter_mut().zip(&histories) {
                let together: u32 = first
                    .iter()
                    .zip(second)
                    .map(|(a, b)| u32::from(a == b))
                    .sum();
                *share = f64::from(together) / first.len() as f64;
            }
            control.check()
        })?;
        Ok(shares)
    }

    /// The label of each history in one draw.
    pub fn draw(&self, index: usize) -> &[u8] {
        &self.labels[index * self.weights.len()..][..self.weights.len()]
    }

    /// Cells counted by two labellings of the histories: a row for each label of the first, and
    /// `columns` columns for those of the second.
    fn contingency(&self, first: &[u8], second: &[u8], [rows, columns]: [usize; 2]) -> Vec<u32> {
        let mut table = vec![0; rows * columns];
        for ((&row, &column), weight) in first.iter().zip(second).zip(&self.weights) {
            table[usize::from(row) * columns + usize::from(column)] += weight;
        }
        table
    }
}
