//! How well the labels of a cell's neighbours predict its own.

use crate::Result;
use crate::error::ensure;
use crate::graph::Graph;
use crate::labels::label_range;

/// At this coupling for each neighbour, labels that never cross an edge are as good as certain.
const STRONGEST: f64 = 40.0;
const HALVINGS: usize = 40;

/// Minus twice the log pseudo-likelihood of a Potts field, at the coupling that suits `labels` best.
pub fn pseudo_deviance(labels: &[u8], graph: &Graph) -> Result<f64> {
    ensure(labels.len() == graph.len(), "every cell needs a label")?;
    let count = label_range(labels);
    // For each cell and domain: its neighbours there, less those in its own.
    let mut gaps = vec![0.0; labels.len() * count];
    for (cell, gaps) in gaps.chunks_mut(count).enumerate() {
        for &other in graph.neighbours(cell) {
            gaps[usize::from(labels[other as usize])] += 1.0;
        }
        let own = gaps[usize::from(labels[cell])];
        gaps.iter_mut().for_each(|gap| *gap -= own);
    }
    // The deviance, which is convex in the coupling, and its slope.
    let evaluate = |coupling: f64| {
        gaps.chunks(count)
            .fold([0.0; 2], |[deviance, slope], gaps| {
                let top = gaps.iter().copied().fold(0.0, f64::max);
                let weights = gaps.iter().map(|gap| (gap, (coupling * (gap - top)).exp()));
                let [total, moment] =
                    weights.fold([0.0; 2], |sums, (gap, x)| [sums[0] + x, sums[1] + gap * x]);
                [
                    deviance + 2.0 * (total.ln() + coupling * top),
                    slope + moment / total,
                ]
            })
    };
    let mut bounds = [0.0, STRONGEST];
    for _ in 0..HALVINGS {
        let middle = 0.5 * (bounds[0] + bounds[1]);
        bounds[usize::from(evaluate(middle)[1] > 0.0)] = middle;
    }
    Ok(evaluate(bounds[0])[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_give_the_deviance_of_a_coin() {
        // Three of four pairs agree, so a partner has the same label with probability 3/4.
        let graph = Graph::from_edges(8, &[(0, 1), (2, 3), (4, 5), (6, 7)]);
        let deviance = |labels: [u8; 8]| pseudo_deviance(&labels, &graph).unwrap();
        let coin = -2.0 * (6.0 * 0.75f64.ln() + 2.0 * 0.25f64.ln());
        assert!((deviance([0, 0, 1, 1, 0, 0, 0, 1]) - coin).abs() < 1e-9);
        // The coupling is never negative.
        assert!((deviance([0, 1, 0, 1, 0, 1, 0, 1]) - 16.0 * 2f64.ln()).abs() < 1e-9);
        assert!(deviance([0, 0, 1, 1, 2, 2, 0, 0]) < 1e-9);
    }
}
