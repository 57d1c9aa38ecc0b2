//! Summarises a batch by the k-means centres of a bounded sample of its cells.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, Zip};
use rand::RngExt;

use super::placing::has_data;
use super::stream;
use crate::Result;
use crate::error::require;
use crate::graph::Graph;

const SAMPLED: usize = 2000;
const PER_BATCH: usize = 32;
const ROUNDS: usize = 6;
/// A cell is averaged with one in this many of its neighbours, the most alike. That lowers the
/// noise without mixing domains.
const NEIGHBOUR_STEP: usize = 3;

#[derive(Debug, Clone)]
pub struct Anchors {
    /// Anchors by dimensions.
    pub centres: Array2<f64>,
    /// The sampled cells of each anchor.
    pub sizes: Array1<f64>,
    /// The mean squared distance from a sampled cell to its anchor.
    pub spread: f64,
}

impl Anchors {
    /// Of `cells`, which have data and are all of one batch.
    pub(super) fn new(
        scores: ArrayView2<f64>,
        graph: &Graph,
        batch: &[u32],
        cells: &[usize],
    ) -> Result<Self> {
        // One cell from each of equal runs, at random so as not to fall in step with a lattice.
        let (mut rng, count) = (stream(0, 0), cells.len().min(SAMPLED));
        let edge = |run: usize| run * cells.len() / count;
        let sample: Array1<usize> = (0..count)
            .map(|run| cells[rng.random_range(edge(run)..edge(run + 1))])
            .collect();
        let mut points = Array2::zeros((count, scores.ncols()));
        Zip::from(points.rows_mut())
            .and(&sample)
            .par_for_each(|mut point, &cell| point.assign(&denoised(scores, graph, batch, cell)));
        require(
            (16.0 * points.pow2().sum()).is_finite(),
            "an embedding has values too large to square; rescale it",
        )?;
        Ok(Self::cluster(&points, count.div_ceil(3).min(PER_BATCH)))
    }

    fn cluster(points: &Array2<f64>, most: usize) -> Self {
        let mut centres = points.select(Axis(0), &seeds(points, most));
        let (mut sizes, mut spread) = (Array1::zeros(0), 0.0);
        for _ in 0..ROUNDS {
            let homes = Zip::from(points.rows()).par_map_collect(|point| {
                let gaps = centres.outer_iter().map(|x| squared_gap(x, point));
                gaps.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
            });
            let mut sums = Array2::<f64>::zeros(centres.dim());
            (sizes, spread) = (Array1::zeros(centres.nrows()), 0.0);
            for (point, &(home, gap)) in points.outer_iter().zip(homes.iter().flatten()) {
                sums.row_mut(home).scaled_add(1.0, &point);
                sizes[home] += 1.0;
                spread += gap / points.nrows() as f64;
            }
            let kept: Vec<usize> = (0..sizes.len()).filter(|&x| sizes[x] > 0.0).collect();
            sizes = sizes.select(Axis(0), &kept);
            centres = sums.select(Axis(0), &kept) / sizes.view().insert_axis(Axis(1));
        }
        Self {
            centres,
            sizes,
            spread,
        }
    }

    pub(super) fn has_width(&self, width: usize) -> bool {
        self.centres.dim() == (self.sizes.len(), width)
    }
}

fn denoised(scores: ArrayView2<f64>, graph: &Graph, batch: &[u32], cell: usize) -> Array1<f64> {
    let mut sum = scores.row(cell).to_owned();
    let around = graph.neighbours(cell).iter().map(|&other| other as usize);
    let mut around: Vec<(f64, usize)> = around
        .filter(|&other| batch[other] == batch[cell] && has_data(scores, other))
        .map(|other| (squared_gap(scores.row(other), sum.view()), other))
        .collect();
    around.sort_by(|a, b| a.0.total_cmp(&b.0));
    around.truncate(around.len() / NEIGHBOUR_STEP);
    for &(_, other) in &around {
        sum += &scores.row(other);
    }
    sum / (around.len() + 1) as f64
}

/// The rows that k-means++ picks; fewer than `most` if rows repeat.
fn seeds(points: &Array2<f64>, most: usize) -> Vec<usize> {
    let (mut rng, mut seeds) = (stream(0, 1), Vec::new());
    let mut gaps = Array1::from_elem(points.nrows(), f64::INFINITY);
    let mut next = Some(0);
    while let Some(seed) = next.filter(|_| seeds.len() < most) {
        seeds.push(seed);
        Zip::from(&mut gaps)
            .and(points.rows())
            .for_each(|gap, point| *gap = gap.min(squared_gap(point, points.row(seed))));
        let mut left = gaps.sum() * rng.random::<f64>();
        next = gaps.iter().position(|gap| {
            left -= gap;
            left < 0.0
        });
    }
    seeds
}

pub(super) fn squared_gap(a: ArrayView1<f64>, b: ArrayView1<f64>) -> f64 {
    Zip::from(a)
        .and(b)
        .fold(0.0, |sum, a, b| sum + (a - b) * (a - b))
}
