//! Summaries of a sample of partitions. None of them needs the n x n co-membership matrix.

mod affinity;
mod consensus;
mod criterion;
mod overlap;
mod ties;

pub use affinity::Estimate;
pub use consensus::{consensus, join};
pub use criterion::Criterion;
pub use overlap::Overlaps;
pub use ties::{Ties, largest};

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use rayon::prelude::*;

use crate::error::{ensure, require};
use crate::labels::sizes;
use crate::spread::spread;
use crate::{Control, Result};

/// Cells among which equal histories are found together.
const PART: usize = 16_384;
const COMPARED: usize = 20_000;
/// A sample has this many cells of each group of each draw, if there are so many.
const FROM_EACH: usize = 10;
const DAMAGED: &str = "the stored draws are damaged; fit the model again";

/// The state of a chain after one sweep.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub domains: usize,
    pub log_posterior: f64,
    pub kept: bool,
}

/// Draws of the labels. Cells that have the same label in every draw can share one *history*,
/// which is stored and summarised once.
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
        ensure(
            cells > 0 && draws.iter().all(|draw| draw.len() == cells),
            "every draw needs one label for each cell",
        )?;
        let parts = (0..cells).into_par_iter().step_by(PART).map(|start| {
            control.check()?;
            Ok(histories(draws, start..cells.min(start + PART)))
        });
        let (mut history, mut examples) = (Vec::with_capacity(cells), Vec::new());
        for (own, first_cells) in parts.collect::<Result<Vec<_>>>()? {
            history.extend(own.iter().map(|index| index + examples.len() as u32));
            examples.extend(first_cells);
        }
        let mut labels = vec![0; draws.len() * examples.len()];
        (labels.par_chunks_mut(examples.len()).zip(draws)).for_each(|(labels, draw)| {
            labels
                .iter_mut()
                .zip(&examples)
                .for_each(|(label, &cell)| *label = draw[cell as usize]);
        });
        Self::from_parts(labels, history)
    }

    /// The draws of at most [`COMPARED`] cells, evenly spread: enough to compare whole partitions.
    pub fn sampled(draws: &[&[u8]], control: &Control) -> Result<Self> {
        let thin = |draw: &&[u8]| -> Vec<u8> {
            draw.iter()
                .copied()
                .step_by(draw.len().div_ceil(COMPARED).max(1))
                .collect()
        };
        let thinned: Vec<Vec<u8>> = draws.iter().map(thin).collect();
        Self::new(
            &thinned.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            control,
        )
    }

    /// Takes the last draw out, and returns its label for each history.
    pub fn pop(&mut self) -> Vec<u8> {
        self.labels
            .split_off(self.labels.len() - self.weights.len())
    }

    /// The draws of some `cells` alone.
    pub fn among(&self, cells: &[u32], control: &Control) -> Result<Self> {
        let histories = Vec::from_iter(cells.iter().map(|&x| self.history[x as usize] as usize));
        let labels = |index| Vec::from_iter(histories.iter().map(|&x| self.draw(index)[x]));
        let draws: Vec<_> = (0..self.count()).into_par_iter().map(labels).collect();
        Self::new(&Vec::from_iter(draws.iter().map(Vec::as_slice)), control)
    }

    /// Places among `cells` that stand for them all: an even sample, and a few of every rare group.
    pub fn representatives(&self, cells: &[u32]) -> Vec<u32> {
        let mut places = Vec::from_iter(spread(cells.len(), COMPARED).map(|place| place as u32));
        if places.len() == cells.len() {
            return places;
        }
        let histories = Vec::from_iter(cells.iter().map(|&cell| self.history[cell as usize]));
        let rare = (0..self.count()).into_par_iter().flat_map_iter(|index| {
            let (draw, histories) = (self.draw(index), &histories);
            let label = move |place: u32| draw[histories[place as usize] as usize];
            let mut held = sizes(places.iter().map(|&place| label(place)));
            (0..cells.len() as u32).filter(move |&place| {
                let held = &mut held[usize::from(label(place))];
                let lacking = *held < FROM_EACH;
                if lacking {
                    *held += 1;
                }
                lacking
            })
        });
        let rare: Vec<u32> = rare.collect();
        places.extend(rare);
        places.sort_unstable();
        places.dedup();
        places
    }

    /// The same draws, with each cell taken from one of the `places`, which are all distinct.
    pub fn reordered(mut self, places: &[u32]) -> Self {
        self.history = places
            .par_iter()
            .map(|&place| self.history[place as usize])
            .collect();
        self
    }

    /// Divides the histories whose cells differ in their `labels`, and returns the label of each.
    pub fn refine(&mut self, labels: &[u8]) -> Vec<u8> {
        let (count, draws) = (self.weights.len(), self.count());
        let (mut chosen, mut added, mut parents) = (vec![None; count], HashMap::new(), Vec::new());
        for (history, &label) in self.history.iter_mut().zip(labels) {
            let old = *history as usize;
            if *chosen[old].get_or_insert(label) != label {
                let new = *added.entry((old, label)).or_insert_with(|| {
                    parents.push(old);
                    chosen.push(Some(label));
                    self.weights.push(0);
                    chosen.len() - 1
                });
                (self.weights[old], self.weights[new]) =
                    (self.weights[old] - 1, self.weights[new] + 1);
                *history = new as u32;
            }
        }
        if !parents.is_empty() {
            let mut longer = Vec::with_capacity(draws * chosen.len());
            for draw in self.labels.chunks(count) {
                longer.extend(
                    draw.iter()
                        .chain(parents.iter().map(|&parent| &draw[parent])),
                );
            }
            self.labels = longer;
        }
        chosen.into_iter().flatten().collect()
    }

    /// The `chosen` labels that occur, from the one with the most cells. Equal sizes are ordered by
    /// their first history, so that the order ignores the labels.
    pub fn ranked(&self, chosen: &[u8]) -> Vec<u8> {
        let mut found = [(0, usize::MAX); 256];
        for (index, (&label, weight)) in chosen.iter().zip(&self.weights).enumerate() {
            let (size, first) = &mut found[usize::from(label)];
            (*size, *first) = (*size + weight, index.min(*first));
        }
        let mut labels = Vec::from_iter((0..=u8::MAX).filter(|&x| found[usize::from(x)].0 > 0));
        labels.sort_by_key(|&x| (Reverse(found[usize::from(x)].0), found[usize::from(x)].1));
        labels
    }

    /// From a value for each history to one for each cell.
    pub fn for_cells<T: Copy + Send + Sync>(&self, values: &[T]) -> Vec<T> {
        let histories = self.history.par_iter().with_min_len(PART);
        histories.map(|&history| values[history as usize]).collect()
    }

    /// The inverse of [`Self::into_parts`].
    pub fn from_parts(labels: Vec<u8>, history: Vec<u32>) -> Result<Self> {
        let count = history.iter().max().map_or(0, |&last| last as usize + 1);
        require(
            (1..=labels.len()).contains(&count) && labels.len() % count == 0,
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

    /// The history of each cell.
    pub fn history(&self) -> &[u32] {
        &self.history
    }

    /// The number of cells that have each history.
    pub fn weights(&self) -> &[u32] {
        &self.weights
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
        ensure(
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

/// The history of each of some `cells`, and the first cell to have each.
fn histories(draws: &[&[u8]], cells: Range<usize>) -> (Vec<u32>, Vec<u32>) {
    let mut rows = vec![0; cells.len() * draws.len()];
    for (index, draw) in draws.iter().enumerate() {
        for (row, &label) in rows.chunks_mut(draws.len()).zip(&draw[cells.clone()]) {
            row[index] = label;
        }
    }
    let (mut known, mut first_cells) = (HashMap::with_capacity(cells.len()), Vec::new());
    let number = |(cell, row): (usize, _)| {
        *known.entry(row).or_insert_with(|| {
            first_cells.push(cell as u32);
            first_cells.len() as u32 - 1
        })
    };
    (
        cells.zip(rows.chunks(draws.len())).map(number).collect(),
        first_cells,
    )
}
