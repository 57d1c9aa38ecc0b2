//! An undirected graph in compressed sparse rows.

use rayon::prelude::*;

use super::rows::{CHUNK, Rows};
use crate::Result;
use crate::error::ensure;

/// An undirected graph without loops. Each cell's neighbours are sorted by index.
#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    rows: Rows,
}

impl Graph {
    pub(super) fn new(rows: Rows) -> Self {
        Self { rows }
    }

    /// Cell `i` has the neighbours `neighbours[offsets[i]..offsets[i + 1]]`, in increasing order.
    pub fn from_csr(offsets: Vec<usize>, neighbours: Vec<u32>) -> Result<Self> {
        ensure(
            offsets.first() == Some(&0)
                && offsets.last() == Some(&neighbours.len())
                && offsets.is_sorted(),
            "the graph's offsets must rise from 0 to the number of neighbours",
        )?;
        let graph = Self::new(Rows {
            offsets,
            values: neighbours,
        });
        // The two directions of an edge cancel, which tests symmetry without random access.
        let mut imbalance = 0_u64;
        for i in 0..graph.len() {
            let row = graph.neighbours(i);
            ensure(
                row.is_sorted_by(|a, b| a < b)
                    && row.last().is_none_or(|&j| (j as usize) < graph.len())
                    && !row.contains(&(i as u32)),
                "a cell's neighbours must be other cells, in increasing order",
            )?;
            imbalance = row
                .iter()
                .fold(imbalance, |sum, &j| sum ^ edge_hash(i as u32, j));
        }
        ensure(imbalance == 0, "the graph must be symmetric")?;
        Ok(graph)
    }

    /// The graph of `n` cells with these edges, in either direction. Repeats and loops are dropped.
    ///
    /// # Panics
    /// If an edge names a cell beyond `n`.
    pub fn from_edges(n: usize, edges: &[(u32, u32)]) -> Self {
        let mut arcs: Vec<_> = edges
            .iter()
            .filter(|(i, j)| i != j)
            .flat_map(|&(i, j)| [(i, j), (j, i)])
            .collect();
        arcs.sort_unstable();
        arcs.dedup();
        Self::new(Rows::from_pairs(n, arcs.iter().copied()))
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn neighbours(&self, i: usize) -> &[u32] {
        self.rows.row(i)
    }

    pub fn mean_degree(&self) -> f64 {
        self.rows.values.len() as f64 / self.len().max(1) as f64
    }

    /// The graph among distinct `cells`, which are numbered in the order given.
    pub fn among(&self, cells: &[usize]) -> Self {
        const ABSENT: u32 = u32::MAX;
        // A table of all cells would cost more than it saves for a small part of them.
        let first = cells.iter().copied().min().unwrap_or(0);
        let span = cells.iter().max().map_or(0, |last| last + 1 - first);
        let searched = span > 64 * cells.len() && cells.is_sorted();
        let mut table = vec![ABSENT; if searched { 0 } else { span }];
        if !table.is_empty() {
            (0..)
                .zip(cells)
                .for_each(|(new, &cell)| table[cell - first] = new);
        }
        let index = |&other: &u32| match table.is_empty() {
            true => cells
                .binary_search(&(other as usize))
                .ok()
                .map(|new| new as u32),
            false => table
                .get((other as usize).wrapping_sub(first))
                .copied()
                .filter(|&new| new != ABSENT),
        };
        let kept = |new: usize| self.neighbours(cells[new]).iter().filter_map(index);
        let degrees = (0..cells.len())
            .into_par_iter()
            .with_min_len(CHUNK)
            .map(|new| kept(new).count() as u32);
        let degrees: Vec<u32> = degrees.collect();
        Self::new(Rows::filled(
            degrees.into_iter().map(|degree| degree as usize),
            |new, row| {
                row.iter_mut()
                    .zip(kept(new))
                    .for_each(|(slot, other)| *slot = other);
                row.sort_unstable();
            },
        ))
    }

    /// The arguments of [`Graph::from_csr`].
    pub fn as_csr(&self) -> (&[usize], &[u32]) {
        (&self.rows.offsets, &self.rows.values)
    }
}

/// The same for both directions of an edge, and never 0.
fn edge_hash(i: u32, j: u32) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (u64::from(i.min(j)) << 32 | u64::from(i.max(j))).wrapping_mul(ODD);
    (mixed ^ mixed >> 32).wrapping_mul(ODD)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_are_symmetrised_sorted_and_deduplicated() {
        let graph = Graph::from_edges(4, &[(2, 0), (0, 1), (0, 2), (3, 3)]);
        assert_eq!(
            Ok(&graph),
            Graph::from_csr(vec![0, 2, 3, 4, 4], vec![1, 2, 0, 0]).as_ref()
        );
        assert_eq!(graph.mean_degree(), 1.0);
    }

    #[test]
    fn malformed_rows_are_refused() {
        for (offsets, neighbours) in [
            (vec![], vec![]),
            (vec![0, 2, 1, 2], vec![1, 0]),
            (vec![0, 1, 2], vec![2, 0]),
            (vec![0, 1], vec![0]),
            (vec![0, 2, 3, 4], vec![2, 1, 0, 0]),
            (vec![0, 1, 2, 3], vec![1, 2, 0]),
        ] {
            assert!(Graph::from_csr(offsets, neighbours).is_err());
        }
    }
}
