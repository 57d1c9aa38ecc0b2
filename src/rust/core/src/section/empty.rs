//! Cells without data, which take their labels from the tissue around them.

use rand::RngExt;

use crate::graph::Graph;
use crate::random::Stream;

const UNPLACED: u32 = u32::MAX;

/// They are placed after the cells with data, from the nearest to those to the furthest.
#[derive(Default)]
pub struct EmptyCells {
    pub cells: Vec<u32>,
    /// For each, the steps to a cell with data, and the places of its neighbours that are nearer.
    sources: Vec<(u32, Vec<u32>)>,
}

impl EmptyCells {
    pub fn new(graph: &Graph, filled: &[usize]) -> Self {
        let (mut empty, mut places) = (Self::default(), vec![UNPLACED; graph.len()]);
        (0..)
            .zip(filled)
            .for_each(|(place, &cell)| places[cell] = place);
        let unplaced = |places: &[u32]| {
            Vec::from_iter((0..places.len() as u32).filter(|&x| places[x as usize] == UNPLACED))
        };
        let mut candidates = unplaced(&places);
        for steps in 1.. {
            let first = empty.cells.len();
            for cell in candidates {
                let around = graph.neighbours(cell as usize).iter();
                let nearer = around
                    .map(|&x| places[x as usize])
                    .filter(|&x| x != UNPLACED);
                let nearer = Vec::from_iter(nearer);
                if !nearer.is_empty() {
                    empty.cells.push(cell);
                    empty.sources.push((steps, nearer));
                }
            }
            let ring = &empty.cells[first..];
            for (place, &cell) in ((filled.len() + first) as u32..).zip(ring) {
                places[cell as usize] = place;
            }
            let around = ring
                .iter()
                .flat_map(|&cell| graph.neighbours(cell as usize));
            candidates =
                Vec::from_iter(around.copied().filter(|&x| places[x as usize] == UNPLACED));
            candidates.sort_unstable();
            candidates.dedup();
            if candidates.is_empty() {
                break;
            }
        }
        empty.cells.extend(unplaced(&places));
        empty.sources.resize(empty.cells.len(), Default::default());
        empty
    }

    /// Appends their labels to those of the cells with data. One that is n steps away has a label
    /// from there with a probability of 1 / n, and otherwise that of a random cell.
    pub fn draw(&self, labels: &mut Vec<u8>, rng: &mut Stream) {
        let filled = labels.len();
        for (steps, nearer) in &self.sources {
            let source = match *steps == 1 || (*steps > 1 && !rng.random_ratio(1, *steps)) {
                true => nearer[rng.random_range(0..nearer.len())] as usize,
                false => rng.random_range(0..filled),
            };
            labels.push(labels[source]);
        }
    }

    /// Appends the label of a nearer neighbour, or of the first cell if there is none.
    pub fn copy(&self, labels: &mut Vec<u8>) {
        for (_, nearer) in &self.sources {
            labels.push(labels[nearer.first().map_or(0, |&x| x as usize)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_carries_less_the_further_a_cell_is_from_data() {
        // A path from cell 0 through three empty cells, a cell with data apart, and one without.
        let graph = Graph::from_edges(6, &[(0, 3), (3, 2), (2, 1)]);
        let empty = EmptyCells::new(&graph, &[0, 4]);
        assert_eq!(empty.cells, [3, 2, 1, 5]);
        let (mut rng, mut shares) = (crate::random::stream(1, 0), [0.0; 4]);
        for _ in 0..4000 {
            let mut labels = vec![1, 0];
            empty.draw(&mut labels, &mut rng);
            (shares.iter_mut().zip(&labels[2..]))
                .for_each(|(sum, &x)| *sum += f64::from(x) / 4000.0);
        }
        for (share, carried) in shares.iter().zip([1.0, 1.0 / 2.0, 1.0 / 3.0, 0.0]) {
            assert!((share - carried - 0.5 * (1.0 - carried)).abs() < 0.03);
        }
    }
}
