//! An order in which the cells can be updated in parallel, with the result of one serial pass.

use super::Graph;

/// Consecutive cells that one task updates in turn.
const BLOCK: usize = 2048;

/// Phases, each of tasks that may run at once because no edge joins two of them.
///
/// Cells that are stored near their neighbours mostly fall into the first phase, and are read in
/// order. Cells in a random order get a colouring of the graph.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Schedule {
    pub phases: Vec<Vec<Vec<u32>>>,
}

impl Schedule {
    pub(super) fn new(graph: &Graph) -> Self {
        let mut phase_of = vec![0u32; graph.len()];
        let mut phases: Vec<Vec<Vec<u32>>> = Vec::new();
        // The last cell to have found each phase taken.
        let mut taken: Vec<usize> = Vec::new();
        for first in (0..graph.len()).step_by(BLOCK) {
            let mut tasks: Vec<Vec<u32>> = vec![Vec::new(); phases.len()];
            for cell in first..graph.len().min(first + BLOCK) {
                let around = graph.neighbours(cell).iter();
                for &other in around.take_while(|&&other| (other as usize) < first) {
                    taken[phase_of[other as usize] as usize] = cell;
                }
                let phase = taken.iter().take_while(|&&by| by == cell).count();
                if phase == taken.len() {
                    taken.push(usize::MAX);
                    tasks.push(Vec::new());
                    phases.push(Vec::new());
                }
                phase_of[cell] = phase as u32;
                tasks[phase].push(cell as u32);
            }
            for (phase, mut task) in phases.iter_mut().zip(tasks).filter(|x| !x.1.is_empty()) {
                task.shrink_to_fit();
                phase.push(task);
            }
        }
        Self { phases }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;

    #[test]
    fn every_cell_comes_once_and_no_edge_joins_two_tasks_of_a_phase() {
        let (cells, mut rng) = (3 * BLOCK as u32 + 5, stream(1, 0));
        let random = (0..5 * cells).map(|i| (i / 5, rng.random_range(0..cells)));
        let chain = (1..cells).map(|i| (i - 1, i));
        for (edges, most) in [(random.collect::<Vec<_>>(), 12), (chain.collect(), 2)] {
            let graph = Graph::from_edges(cells as usize, &edges);
            let mut places = vec![None; graph.len()];
            for (phase, tasks) in graph.schedule().phases.iter().enumerate() {
                for (task, cell) in
                    (0..tasks.len()).flat_map(|t| tasks[t].iter().map(move |c| (t, c)))
                {
                    assert!(places[*cell as usize].replace((phase, task)).is_none());
                }
            }
            for (a, b) in edges {
                let [a, b] = [a, b].map(|cell| places[cell as usize].unwrap());
                assert!(a.0 != b.0 || a.1 == b.1);
            }
            assert!(graph.schedule().phases.len() <= most);
        }
    }
}
