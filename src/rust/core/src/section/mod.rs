//! The cells that a model learns from or labels: their profiles, and who neighbours whom.

mod empty;
mod niche;
mod smooth;

pub use niche::{Niches, Smoothing};
pub use smooth::smooth;

use std::ops::Range;

use ndarray::{Array2, aview2};
use rayon::prelude::*;

use crate::Result;
use crate::error::{ensure, require};
use crate::graph::Graph;
use crate::mixture::scatter;
use crate::profile::{CHUNK, EMPTY, Row, distinct_cells};
use crate::spread::spread;
use empty::EmptyCells;

/// Cells that lie together in the tissue, and are worked on together.
pub const TILE: usize = 2048;

/// One or more samples. The cells that have data are numbered tile by tile, whatever their order
/// was, and every field follows that numbering.
pub struct Section {
    pub own: Vec<Row>,
    pub graph: Graph,
    pub samples: Vec<u32>,
    /// Empty, or each cell's type from 1, with 0 for none.
    pub types: Vec<u16>,
    /// Where each cell stood among those that were given.
    pub cells: Vec<u32>,
    pub(crate) scatter: Array2<f64>,
    pub(crate) empty: EmptyCells,
}

impl Section {
    /// Takes a value for every cell of the `graph`, with or without data.
    pub fn new(own: Vec<Row>, graph: &Graph, samples: &[u32], types: &[u16]) -> Result<Self> {
        ensure(
            [own.len(), samples.len()] == [graph.len(); 2] && [0, own.len()].contains(&types.len()),
            "the graph and the data differ in their cells",
        )?;
        require(
            own.as_flattened()
                .par_chunks(64 * CHUNK)
                .all(|values| values.iter().all(|x| x.abs() < 1e15)),
            "the new values are far beyond those of the fit; give both on one scale",
        )?;
        let filled: Vec<bool> = own.par_iter().map(|row| *row != EMPTY).collect();
        let cells = in_tiles(graph, &filled);
        require(
            !cells.is_empty(),
            "every cell is empty, so there is nothing to cluster",
        )?;
        let rows = picked(&own, &cells);
        drop(own);
        Ok(Self {
            empty: EmptyCells::new(graph, &cells),
            ..Self::among(&cells, rows, graph, samples, types)
        })
    }

    /// The number of cells that have data.
    pub fn size(&self) -> usize {
        self.own.len()
    }

    /// At `most` so many whole tiles, unless that is all of them.
    pub fn thinned(&self, most: usize) -> Option<Self> {
        let count = self.size().div_ceil(TILE);
        let cells = spread(count, most).flat_map(|tile| self.tile(tile));
        (count > most).then(|| self.part(&Vec::from_iter(cells)))
    }

    /// Without the samples that repeat another, if there are any.
    pub fn distinct(&self) -> Option<Self> {
        distinct_cells(aview2(&self.own), &self.samples).map(|cells| self.part(&cells))
    }

    fn part(&self, cells: &[usize]) -> Self {
        let rows = picked(&self.own, cells);
        Self {
            cells: (0..cells.len() as u32).collect(),
            ..Self::among(cells, rows, &self.graph, &self.samples, &self.types)
        }
    }

    pub fn tile(&self, index: usize) -> Range<usize> {
        index * TILE..self.size().min((index + 1) * TILE)
    }

    /// Of a value for every cell that was given, those of the cells with data.
    pub fn restrict<T: Copy + Send + Sync>(&self, values: &[T]) -> Vec<T> {
        let cells = self.cells.par_iter().with_min_len(16 * CHUNK);
        cells.map(|&cell| values[cell as usize]).collect()
    }

    /// For every cell that was given, its place among those with data and then the empty ones.
    pub fn places(&self) -> Vec<u32> {
        let mut places = vec![0; self.size() + self.empty.cells.len()];
        let cells = self.cells.iter().chain(&self.empty.cells);
        (0..)
            .zip(cells)
            .for_each(|(place, &cell)| places[cell as usize] = place);
        places
    }

    fn among(
        cells: &[usize],
        own: Vec<Row>,
        graph: &Graph,
        samples: &[u32],
        types: &[u16],
    ) -> Self {
        Self {
            scatter: total_scatter(own.par_chunks(16 * CHUNK).map(scatter)),
            own,
            graph: graph.among(cells),
            samples: picked(samples, cells),
            types: picked(types, if types.is_empty() { &[] } else { cells }),
            cells: cells.iter().map(|&cell| cell as u32).collect(),
            empty: EmptyCells::default(),
        }
    }
}

fn picked<T: Copy + Send + Sync>(values: &[T], cells: &[usize]) -> Vec<T> {
    let cells = cells.par_iter().with_min_len(16 * CHUNK);
    cells.map(|&cell| values[cell]).collect()
}

/// Added in order, so that threads do not change the rounding.
fn total_scatter(parts: impl IndexedParallelIterator<Item = Array2<f64>>) -> Array2<f64> {
    let parts: Vec<_> = parts.collect();
    parts.into_iter().fold(scatter(&[]), |sum, part| sum + part)
}

/// The `filled` cells, such that each tile grows outwards from one until it is full or has no room.
fn in_tiles(graph: &Graph, filled: &[bool]) -> Vec<usize> {
    let (mut free, mut order) = (filled.to_vec(), Vec::with_capacity(filled.len()));
    for seed in 0..graph.len() {
        if !std::mem::take(&mut free[seed]) {
            continue;
        }
        let (mut next, full) = (order.len(), (order.len() / TILE + 1) * TILE);
        order.push(seed);
        while next < order.len() && order.len() < full {
            for other in graph.neighbours(order[next]).iter().map(|&x| x as usize) {
                if order.len() < full && std::mem::take(&mut free[other]) {
                    order.push(other);
                }
            }
            next += 1;
        }
    }
    order
}

#[cfg(test)]
pub(crate) mod tests {
    use rand::seq::SliceRandom;

    use super::*;
    use crate::mixture::tests::noisy_rows;
    use crate::random::stream;

    /// A square lattice with diagonals, whose site `i` is the cell `cells[i]`.
    pub fn lattice(side: usize, cells: &[u32]) -> Graph {
        let steps = [(1, 0), (0, 1), (1, 1), (usize::MAX, 1)];
        let sites = (0..side * side).flat_map(|site| steps.map(|step| (site, step)));
        let edges = sites.filter_map(|(site, (across, down))| {
            let (x, y) = ((site % side).wrapping_add(across), site / side + down);
            (x < side && y < side).then(|| (cells[site], cells[y * side + x]))
        });
        Graph::from_edges(side * side, &Vec::from_iter(edges))
    }

    /// A lattice whose labels follow a `layout` of x and y, and those labels in the given order.
    pub fn tissue(
        side: usize,
        gap: f32,
        layout: impl Fn(usize, usize) -> u8,
    ) -> (Section, Vec<u8>) {
        let labels = Vec::from_iter((0..side * side).map(|site| layout(site % side, site / side)));
        let graph = lattice(side, &Vec::from_iter(0..labels.len() as u32));
        let mut rows = noisy_rows(&labels, 8, gap);
        let mean = crate::profile::mean_of(&rows, 0..rows.len() as u32);
        rows.iter_mut()
            .for_each(|row| *row = crate::profile::less(row, &mean));
        let section = Section::new(rows, &graph, &vec![0; labels.len()], &[]);
        (section.unwrap(), labels)
    }

    #[test]
    fn shuffled_cells_keep_their_neighbours_and_mostly_share_their_tile() {
        let mut cells = Vec::from_iter(0..14_400);
        cells.shuffle(&mut stream(1, 0));
        let (graph, mut rows) = (lattice(120, &cells), noisy_rows(&[0; 14_400], 3, 0.0));
        rows[77] = EMPTY;
        let section = Section::new(rows.clone(), &graph, &[0; 14_400], &[]).unwrap();
        assert_eq!(section.own, section.restrict(&rows));
        assert_eq!(section.places()[77], 14_399);
        let mut crossing = 0;
        for (cell, &given) in section.cells.iter().enumerate() {
            let around = section.graph.neighbours(cell).iter().map(|&x| x as usize);
            crossing += around
                .clone()
                .filter(|other| other / TILE != cell / TILE)
                .count();
            let mut around = Vec::from_iter(around.map(|other| section.cells[other]));
            around.sort_unstable();
            let expected = graph
                .neighbours(given as usize)
                .iter()
                .filter(|&&x| x != 77);
            assert!(around.iter().eq(expected));
        }
        assert!(crossing < 14_400 * 8 / 10);
    }
}
