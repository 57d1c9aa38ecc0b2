//! Sets cells without data aside while a chain runs, then labels them from their neighbours.

use std::ops::Deref;

use rand::RngExt;

use super::Graph;
use crate::Result;
use crate::error::{ensure, require};
use crate::random::Stream;

enum Edges<G> {
    /// No cell is empty.
    Whole(G),
    /// The graph `among` the cells with data, and the `rest` of the edges between all cells.
    Parted { among: Graph, rest: Graph },
}

/// The cells that have data, and the order in which the others take their labels.
pub struct Observed<G> {
    edges: Edges<G>,
    cells: Vec<usize>,
    empty: Vec<usize>,
    /// The empty cells in rings, by their distance from a cell with data.
    rings: Vec<Vec<usize>>,
    /// Empty cells with no path to a cell with data.
    stranded: Vec<usize>,
}

impl<G: Deref<Target = Graph>> Observed<G> {
    pub fn new(whole: G, has_data: &[bool]) -> Result<Self> {
        ensure(
            has_data.len() == whole.len(),
            "the graph and the data differ in their cells",
        )?;
        let (cells, mut stranded): (Vec<_>, Vec<_>) = (0..whole.len()).partition(|&i| has_data[i]);
        require(
            !cells.is_empty(),
            "every cell is empty, so there is nothing to cluster",
        )?;
        let empty = stranded.clone();

        let mut reached = has_data.to_vec();
        let around = |cell: usize| whole.neighbours(cell).iter().map(|&other| other as usize);
        let touching = stranded
            .iter()
            .filter(|&&cell| around(cell).any(|other| has_data[other]));
        let mut ring: Vec<usize> = touching.copied().collect();
        ring.iter().for_each(|&cell| reached[cell] = true);
        let mut rings = Vec::new();
        while !ring.is_empty() {
            let next = ring.iter().flat_map(|&cell| around(cell));
            let next = next
                .filter(|&cell| !std::mem::replace(&mut reached[cell], true))
                .collect();
            rings.push(std::mem::replace(&mut ring, next));
        }
        stranded.retain(|&cell| !reached[cell]);
        let edges = match empty.is_empty() {
            true => Edges::Whole(whole),
            false => Edges::Parted {
                among: whole.among(&cells),
                rest: whole.touching(&empty),
            },
        };
        Ok(Self {
            edges,
            cells,
            empty,
            rings,
            stranded,
        })
    }

    /// The cells with data, in increasing order.
    pub fn cells(&self) -> &[usize] {
        &self.cells
    }

    /// The empty cells that have a path to a cell with data, from the nearest.
    pub fn rings(&self) -> &[Vec<usize>] {
        &self.rings
    }

    /// The graph among the cells with data.
    pub fn graph(&self) -> &Graph {
        match &self.edges {
            Edges::Whole(whole) => whole,
            Edges::Parted { among, .. } => among,
        }
    }

    /// The neighbours of any cell in the whole graph, which need not be kept for this.
    pub fn neighbours(&self, cell: usize) -> Vec<u32> {
        match &self.edges {
            Edges::Whole(whole) => whole.neighbours(cell).to_vec(),
            Edges::Parted { among, rest } => {
                let mut all = rest.neighbours(cell).to_vec();
                if let Ok(index) = self.cells.binary_search(&cell) {
                    let others = among.neighbours(index).iter();
                    all.extend(others.map(|&other| self.cells[other as usize] as u32));
                }
                all.sort_unstable();
                all
            }
        }
    }

    /// Extends the `labels` of the cells with data to all cells. An empty cell takes the commonest
    /// label around it, ties broken at random; a stranded one copies a random cell, so that its
    /// draws show how little is known.
    pub fn extend(&self, labels: &[u8], rng: &mut Stream) -> Vec<u8> {
        const UNKNOWN: u8 = u8::MAX;
        let Edges::Parted { rest, .. } = &self.edges else {
            return labels.to_vec();
        };
        let mut all = Vec::with_capacity(rest.len());
        for (passed, &cell) in self.empty.iter().enumerate() {
            all.extend_from_slice(&labels[all.len() - passed..cell - passed]);
            all.push(UNKNOWN);
        }
        all.extend_from_slice(&labels[all.len() - self.empty.len()..]);
        for ring in &self.rings {
            let vote = |&cell: &usize| {
                let mut votes = [0u32; 256];
                let around = rest
                    .neighbours(cell)
                    .iter()
                    .map(|&other| all[other as usize]);
                let known = around.filter(|&label| label != UNKNOWN);
                known
                    .clone()
                    .for_each(|label| votes[usize::from(label)] += 1);
                let best = known.max_by_key(|&x| (votes[usize::from(x)], rng.random::<u32>()));
                best.expect("a ring touches the one before it")
            };
            let chosen: Vec<u8> = ring.iter().map(vote).collect();
            ring.iter()
                .zip(chosen)
                .for_each(|(&cell, label)| all[cell] = label);
        }
        for &cell in &self.stranded {
            all[cell] = labels[rng.random_range(0..labels.len())];
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_cells_follow_the_nearest_cells_with_data() {
        // A path of seven cells, and one cell on its own.
        let edges: Vec<_> = (0..6).map(|cell| (cell, cell + 1)).collect();
        let graph = Graph::from_edges(8, &edges);
        let has_data = [true, true, false, false, false, false, true, false];
        let observed = Observed::new(&graph, &has_data).unwrap();
        assert_eq!(observed.graph().neighbours(1), [0]);
        assert!((0..8).all(|cell| observed.neighbours(cell) == graph.neighbours(cell)));
        let mut rng = crate::random::stream(1, 0);
        let draws: Vec<_> = (0..30)
            .map(|_| observed.extend(&[0, 0, 1], &mut rng))
            .collect();
        assert!(draws.iter().all(|draw| draw[..7] == [0, 0, 0, 0, 1, 1, 1]));
        assert!(
            [0, 1]
                .iter()
                .all(|label| draws.iter().any(|draw| draw[7] == *label))
        );
    }
}
