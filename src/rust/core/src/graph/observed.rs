//! Sets cells without data aside while a chain runs, then labels them from their neighbours.

use rand::RngExt;

use super::Graph;
use crate::Result;
use crate::error::{ensure, require};
use crate::random::Stream;

/// The cells that have data, and the order in which the others take their labels.
pub struct Observed<'a> {
    whole: &'a Graph,
    among: Option<Graph>,
    cells: Vec<usize>,
    empty: Vec<usize>,
    /// The empty cells in rings, by their distance from a cell with data.
    rings: Vec<Vec<usize>>,
    /// Empty cells with no path to a cell with data.
    stranded: Vec<usize>,
}

impl<'a> Observed<'a> {
    pub fn new(whole: &'a Graph, has_data: &[bool]) -> Result<Self> {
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
        Ok(Self {
            among: (!empty.is_empty()).then(|| whole.among(&cells)),
            whole,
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

    /// The graph among the cells with data.
    pub fn graph(&self) -> &Graph {
        self.among.as_ref().unwrap_or(self.whole)
    }

    /// Extends the `labels` of the cells with data to all cells. An empty cell takes the commonest
    /// label around it, ties broken at random; a stranded one copies a random cell, so that its
    /// draws show how little is known.
    pub fn extend(&self, labels: &[u8], rng: &mut Stream) -> Vec<u8> {
        const UNKNOWN: u8 = u8::MAX;
        let mut all = Vec::with_capacity(self.whole.len());
        for (passed, &cell) in self.empty.iter().enumerate() {
            all.extend_from_slice(&labels[all.len() - passed..cell - passed]);
            all.push(UNKNOWN);
        }
        all.extend_from_slice(&labels[all.len() - self.empty.len()..]);
        for ring in &self.rings {
            let vote = |&cell: &usize| {
                let mut votes = [0u32; 256];
                let around = (self.whole)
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
