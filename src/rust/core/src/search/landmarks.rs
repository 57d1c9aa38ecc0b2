//! A sample of a large section on which the search runs, so that its cost does not grow.

use rand::seq::IndexedRandom;

use crate::graph::Graph;
use crate::profile::View;
use crate::random::Stream;
use crate::sampler::{Scores, Term};
use crate::{Control, Result};

/// Random cells, each with one of its neighbours. The pairs are the only edges, and the share of
/// them that a partition cuts estimates its share of all edges.
pub struct Landmarks {
    pub cells: Vec<usize>,
    pub view: View,
    pub graph: Graph,
}

impl Landmarks {
    pub fn new(view: &View, graph: &Graph, count: usize, rng: &mut Stream) -> Self {
        let mut cells = rand::seq::index::sample(rng, graph.len(), count.div_ceil(2)).into_vec();
        cells.sort_unstable();
        let partner = |cell: usize, rng: &mut Stream| {
            graph
                .neighbours(cell)
                .choose(rng)
                .map_or(cell, |&x| x as usize)
        };
        let pairs = cells.iter().flat_map(|&cell| [cell, partner(cell, rng)]);
        let all: Vec<usize> = pairs.collect();
        let edges: Vec<_> = (0..cells.len() as u32)
            .map(|pair| (2 * pair, 2 * pair + 1))
            .collect();
        Self {
            graph: Graph::from_edges(all.len(), &edges),
            view: view.among(&all),
            cells: all,
        }
    }

    /// Gives every cell of `whole` the nearest of the domains that `labels` gives the landmarks.
    pub fn extend(&self, labels: &[u8], whole: Term, control: &Control) -> Result<Vec<u8>> {
        let moments = self.view.moments(labels);
        let map = moments.whitening(whole.ridge)?;
        let means = moments.means.dot(&map);
        let slopes = means.dot(&map.t());
        let mut scores = Scores::new(means.nrows(), 1);
        for (domain, mean) in means.outer_iter().enumerate() {
            let slope = |_, k: usize| slopes.get((domain, k)).map_or(0.0, |&x| x);
            scores.set(domain, slope, -0.5 * mean.dot(&mean), 0.0);
        }
        control.check()?;
        Ok(scores.best(&[&whole.view.rows]))
    }
}
