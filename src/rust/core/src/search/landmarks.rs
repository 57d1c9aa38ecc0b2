//! A sample of a large section on which the search runs, so that its cost does not grow.

use ndarray::Axis;
use rand::seq::IndexedRandom;

use crate::graph::Graph;
use crate::profile::{CHUNK, Row, View, WIDTH, squared_distance, transform};
use crate::random::Stream;
use crate::sampler::Term;
use crate::simd::vectorised;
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
        let entry = |mean: ndarray::ArrayView1<f64>| {
            std::array::from_fn(|k| mean.get(k).map_or(0.0, |&x| x as f32))
        };
        let means: Vec<Row> = moments
            .means
            .dot(&map)
            .axis_iter(Axis(0))
            .map(entry)
            .collect();
        let (mut all, mut white) = (
            Vec::with_capacity(whole.view.rows.len()),
            [[0.0; WIDTH]; CHUNK],
        );
        for rows in whole.view.rows.chunks(CHUNK) {
            control.check()?;
            transform(rows, map.view(), &mut white, 0);
            vectorised(
                #[inline(always)]
                || {
                    for row in &white[..rows.len()] {
                        // Distances are not negative, so their bits order as they do.
                        let key = |(label, mean)| {
                            u64::from(squared_distance(row, mean).to_bits()) << 8 | label as u64
                        };
                        all.push(means.iter().enumerate().map(key).fold(u64::MAX, u64::min) as u8);
                    }
                },
            );
        }
        Ok(all)
    }
}
