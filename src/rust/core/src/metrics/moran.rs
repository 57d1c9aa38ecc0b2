//! Moran's I of a labelling.

use super::group_sizes;
use crate::Result;
use crate::error::ensure;
use crate::graph::Graph;

/// Moran's I of each label's indicator, with unit weights on the edges, averaged over the labels.
/// It is undefined for one label or no edges.
pub fn moran(labels: &[u32], graph: &Graph) -> Result<Option<f64>> {
    ensure(
        labels.len() == graph.len(),
        "the labels and the graph differ in size",
    )?;
    let sizes = group_sizes(labels);
    let mut ends = vec![0; sizes.len()];
    let mut within = vec![0; sizes.len()];
    for (cell, &label) in labels.iter().enumerate() {
        let neighbours = graph.neighbours(cell);
        let alike = neighbours.iter().filter(|&&j| labels[j as usize] == label);
        ends[label as usize] += neighbours.len();
        within[label as usize] += alike.count();
    }
    let weight = ends.iter().sum::<usize>() as f64;
    let scores: Vec<f64> = (0..sizes.len())
        .filter(|&k| sizes[k] > 0)
        .map(|k| {
            let p = sizes[k] as f64 / labels.len() as f64;
            let covariance = (within[k] as f64 - 2.0 * p * ends[k] as f64) / weight + p * p;
            covariance / (p * (1.0 - p))
        })
        .collect();
    let defined = scores.len() > 1 && weight > 0.0;
    Ok(defined.then(|| scores.iter().sum::<f64>() / scores.len() as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_gives_the_known_values() {
        let ring = Graph::from_edges(4, &[(0, 1), (1, 2), (2, 3), (3, 0)]);
        assert_eq!(moran(&[0, 2, 0, 2], &ring), Ok(Some(-1.0)));
        assert_eq!(moran(&[0, 0, 1, 1], &ring), Ok(Some(0.0)));
        assert_eq!(moran(&[1, 1, 1, 1], &ring), Ok(None));
    }
}
