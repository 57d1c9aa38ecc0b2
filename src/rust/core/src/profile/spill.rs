//! Tells a pattern of tissue from one that segmentation makes, by giving cells some of their
//! neighbours' molecules.

use std::array::from_fn;

use super::evidence::chance_deviation;
use super::{Row, WIDTH, mean_of};
use crate::Calibration;
use crate::graph::Graph;
use crate::spread::spread;

/// The cells around which rings are walked: a few show most patterns, and many a faint one.
const CENTRES: [usize; 2] = [1000, 100_000];

/// Whether the `rows` are alike only in cells that touch. Spill-over leaves cells that are two steps
/// apart with what both have from a third, which is under half the square of what neighbours share.
pub fn is_spill_over(rows: &[Row], graph: &Graph, calibration: &Calibration) -> bool {
    CENTRES.into_iter().all(|most| {
        let centres = spread(graph.len(), most);
        let thinning = (graph.len() as f64 / centres.len() as f64).sqrt();
        // The directions were chosen for what neighbours share, and chance carries some of it on.
        let deviations = calibration.pattern_margin * thinning + (WIDTH as f64).sqrt();
        let chance = deviations * chance_deviation(graph);
        let [near, far] = ring_correlations(rows, graph, centres);
        // A faint pattern is within chance at two steps too, but has not fallen.
        far[0] < 0.5 * near[0] && (0..WIDTH).all(|k| far[k] < 0.5 * near[k].powi(2) + chance)
    })
}

/// Each direction's correlation between the `centres` and the cells one and two steps from them.
fn ring_correlations(
    rows: &[Row],
    graph: &Graph,
    centres: impl Iterator<Item = usize>,
) -> [[f64; WIDTH]; 2] {
    let mut sums = [[0.0; WIDTH]; 3];
    for cell in centres {
        let near = graph.neighbours(cell);
        let far = near.iter().flat_map(|&x| graph.neighbours(x as usize));
        let far = far.filter(|&&x| x as usize != cell && !near.contains(&x));
        let means = [
            rows[cell],
            mean_of(rows, near.iter().copied()),
            mean_of(rows, far.copied()),
        ];
        for (sum, mean) in sums.iter_mut().zip(means) {
            *sum = from_fn(|k| sum[k] + f64::from(mean[k] * rows[cell][k]));
        }
    }
    let [own, rings @ ..] = sums;
    rings.map(|ring| from_fn(|k| ring[k] / own[k].max(f64::MIN_POSITIVE)))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;
    use crate::profile::EMPTY;

    #[test]
    fn a_moving_average_is_spill_over_unless_regions_underlie_it() {
        let (cells, mut rng) = (4000, crate::random::stream(1, 0));
        let edges = Vec::from_iter((1..cells as u32).map(|i| (i - 1, i)));
        let graph = Graph::from_edges(cells, &edges);
        let noise = Vec::from_iter((0..cells + 2).map(|_| rng.sample::<f32, _>(StandardNormal)));
        let rows = |step: f32| {
            let row = |(cell, x): (usize, &[f32])| {
                let mut row = EMPTY;
                row[0] = x[1] + 0.25 * (x[0] + x[2]) + step * [-1.0, 1.0][cell / 200 % 2];
                row
            };
            Vec::from_iter(noise.windows(3).enumerate().map(row))
        };
        let [near, far] = ring_correlations(&rows(0.0), &graph, 0..cells);
        assert!((near[0] - 0.5 / 1.125).abs() < 0.04 && (far[0] - 0.0625 / 1.125).abs() < 0.04);
        assert!(is_spill_over(&rows(0.0), &graph, &Calibration::default()));
        assert!(!is_spill_over(&rows(0.7), &graph, &Calibration::default()));
    }
}
