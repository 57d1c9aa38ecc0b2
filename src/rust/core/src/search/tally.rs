//! What the search needs to know of a partition, kept up to date through merges.

use ndarray::{Array2, ArrayView2};

use crate::graph::Graph;
use crate::profile::{Moments, View};

/// The size, as a share of all cells, at which the power of the size makes no difference.
const USUAL_SHARE: f64 = 0.05;

/// Below this share of that size it makes no further difference, or specks would be kept.
const SPECK: f64 = 0.5;

pub struct Tally {
    pub moments: Moments,
    /// The edges between each two domains.
    borders: Array2<f64>,
    edges: f64,
}

impl Tally {
    pub fn new(view: &View, graph: &Graph, labels: &[u8]) -> Self {
        let moments = view.moments(labels);
        let count = moments.sizes.len();
        let mut ends = vec![[0u32; 256]; count];
        for (cell, &own) in labels.iter().enumerate() {
            let (ends, around) = (&mut ends[usize::from(own)], graph.neighbours(cell).iter());
            for other in around.map(|&other| labels[other as usize]) {
                ends[usize::from(other)] += 1;
            }
        }
        Self {
            moments,
            borders: Array2::from_shape_fn((count, count), |(a, b)| {
                f64::from(ends[a][b] * u32::from(a != b))
            }),
            edges: 0.5 * graph.mean_degree() * graph.len() as f64,
        }
    }

    /// The share of the edges that join two domains.
    pub fn cut(&self) -> f64 {
        0.5 * self.borders.sum() / self.edges.max(1.0)
    }

    /// Of the `allowed` pairs, the domains whose merge costs least: the fall in log-likelihood under the whitening
    /// `map`, less `reward` for each edge between them.
    pub fn cheapest_merge(
        &self,
        map: ArrayView2<f64>,
        reward: f64,
        size_power: f64,
        allowed: impl Fn(&[usize; 2]) -> bool,
    ) -> Option<[usize; 2]> {
        let (sizes, apart) = (&self.moments.sizes, self.moments.separations(map));
        let (cells, usual) = (sizes.sum(), USUAL_SHARE * sizes.sum());
        let cost = |[a, b]: [usize; 2]| {
            let size = sizes[a] * sizes[b] / (sizes[a] + sizes[b]);
            let spread = apart[[a, b]] * size * (size / usual).max(SPECK).powf(size_power - 1.0);
            0.5 * cells * (spread / cells).ln_1p() - reward * self.borders[[a, b]]
        };
        let costs = self
            .moments
            .pairs()
            .into_iter()
            .filter(allowed)
            .map(|pair| (cost(pair), pair));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|x| x.1)
    }

    /// Joins domain `from` to `to`, and leaves `from` empty.
    pub fn merge(&mut self, [to, from]: [usize; 2]) {
        self.moments.merge(to, from);
        for other in 0..self.borders.nrows() {
            let moved = std::mem::take(&mut self.borders[[from, other]]);
            self.borders[[other, from]] = 0.0;
            if other != to {
                self.borders[[to, other]] += moved;
                self.borders[[other, to]] += moved;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;

    #[test]
    fn a_merged_tally_equals_one_counted_afresh() {
        let mut rng = stream(1, 0);
        let view = View::new(
            (0..90)
                .map(|_| std::array::from_fn(|_| rng.random()))
                .collect(),
        );
        let graph = Graph::from_edges(90, &(1..90).map(|i| (i - 1, i)).collect::<Vec<_>>());
        let labels: Vec<u8> = (0..90).map(|_| rng.random_range(0..4)).collect();
        let mut merged = Tally::new(&view, &graph, &labels);
        merged.merge([0, 2]);

        let labels: Vec<u8> = labels.iter().map(|&x| if x == 2 { 0 } else { x }).collect();
        let afresh = Tally::new(&view, &graph, &labels);
        let cut = labels.windows(2).filter(|pair| pair[0] != pair[1]).count();
        assert!((merged.cut() - cut as f64 / 89.0).abs() < 1e-12);
        assert_eq!(merged.borders, afresh.borders);
        let gaps = &merged.moments.within - &afresh.moments.within;
        assert!(gaps.iter().all(|gap| gap.abs() < 1e-12));
    }
}
