//! Summarises a batch by the k-means centres of a bounded sample of its cells.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, ArrayViewMut1, Axis, Zip};
use rand::RngExt;

use crate::Calibration;
use crate::graph::Graph;
use crate::profile::is_filled;
use crate::random::stream;

/// The centres that summarise a batch: several for each likely domain.
pub const ANCHORS: usize = 32;
const SAMPLED: usize = 2000;
const MOST: usize = 256;
const ROUNDS: usize = 6;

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
    /// At `most` so many, of `cells` which have data and are all of one batch, along these `axes`.
    pub fn new(
        scores: ArrayView2<f64>,
        graph: &Graph,
        batch: &[u32],
        cells: &[usize],
        axes: ArrayView2<f64>,
        most: usize,
        calibration: &Calibration,
    ) -> Self {
        // One cell from each of equal runs, at random so as not to fall in step with a lattice.
        let (mut rng, count) = (stream(0, 0), cells.len().min(SAMPLED));
        let edge = |run: usize| run * cells.len() / count;
        let sample: Array1<usize> = (0..count)
            .map(|run| cells[rng.random_range(edge(run)..edge(run + 1))])
            .collect();
        // The scores lie by columns, so each row that is needed is gathered once.
        let around = |cell: usize| {
            let others = graph.neighbours(cell).iter().map(|&other| other as usize);
            others.filter(move |&other| batch[other] == batch[cell])
        };
        let mut needed = Vec::from_iter(sample.iter().flat_map(|&x| around(x).chain([x])));
        needed.sort_unstable();
        needed.dedup();
        let shape = (needed.len(), scores.ncols());
        let rows = Array2::from_shape_fn(shape, |(row, k)| scores[[needed[row], k]]);
        let row = |cell: usize| rows.row(needed.partition_point(|&other| other < cell));
        let mut points = Array2::zeros((count, scores.ncols()));
        Zip::from(points.rows_mut())
            .and(&sample)
            .par_for_each(|point, &cell| {
                let step = calibration.anchor_neighbour_step;
                denoise(point, row(cell), around(cell).map(row), step);
            });
        Self::cluster(&points.dot(&axes), count.div_ceil(3).min(most))
    }

    pub(crate) fn mean(&self) -> Array1<f64> {
        self.sizes.dot(&self.centres) / self.sizes.sum()
    }

    pub(super) fn moved(mut self, offset: &Array1<f64>) -> Self {
        self.centres += offset;
        self
    }

    /// The centres of k-means, of which there are at `most` so many.
    pub(crate) fn cluster(points: &Array2<f64>, most: usize) -> Self {
        let middle = points.sum_axis(Axis(0)) / points.nrows() as f64;
        let centred = points - &middle;
        let mut centres = centred.select(Axis(0), &seeds(points, most));
        let (mut sizes, mut spread) = (Array1::zeros(0), 0.0);
        for _ in 0..ROUNDS {
            // Less each point's own squared length, which plays no part in the choice.
            let gaps = centres.pow2().sum_axis(Axis(1)) - 2.0 * centred.dot(&centres.t());
            let nearest = |gaps: ArrayView1<f64>| {
                let best = gaps.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1));
                best.map_or(0, |best| best.0)
            };
            let mut sums = Array2::<f64>::zeros(centres.dim());
            (sizes, spread) = (Array1::zeros(centres.nrows()), 0.0);
            for (point, home) in centred.outer_iter().zip(gaps.outer_iter().map(nearest)) {
                sums.row_mut(home).scaled_add(1.0, &point);
                sizes[home] += 1.0;
                spread += squared_gap(point, centres.row(home)) / points.nrows() as f64;
            }
            let kept: Vec<usize> = (0..sizes.len()).filter(|&x| sizes[x] > 0.0).collect();
            sizes = sizes.select(Axis(0), &kept);
            centres = sums.select(Axis(0), &kept) / sizes.view().insert_axis(Axis(1));
        }
        Self {
            centres: centres + middle,
            sizes,
            spread,
        }
    }

    /// An even sample of the anchors of some batches.
    pub(super) fn pooled<'a>(batches: impl Iterator<Item = &'a Self>) -> Self {
        let batches = Vec::from_iter(batches);
        let total: usize = batches.iter().map(|x| x.sizes.len()).sum();
        let count = total.min(MOST);
        let (mut kept, mut first) = (Vec::new(), 0);
        for batch in batches {
            let end = first + batch.sizes.len();
            while kept.len() < count && kept.len() * total / count < end {
                kept.push((batch, kept.len() * total / count - first));
            }
            first = end;
        }
        let rows: Vec<_> = kept.iter().map(|&(x, row)| x.centres.row(row)).collect();
        Self {
            centres: ndarray::stack(Axis(0), &rows).expect("there are anchors, all of one width"),
            sizes: kept.iter().map(|&(x, row)| x.sizes[row]).collect(),
            spread: kept.iter().map(|x| x.0.spread).sum::<f64>() / count as f64,
        }
    }
}

/// Writes the mean of a cell's `own` scores and the most alike, one in `step`, of those `around` it.
fn denoise<'a>(
    mut mean: ArrayViewMut1<f64>,
    own: ArrayView1<f64>,
    around: impl Iterator<Item = ArrayView1<'a, f64>>,
    step: usize,
) {
    let filled = around.filter(|&other| is_filled(other));
    let mut around = Vec::from_iter(filled.map(|other| (squared_gap(other, own), other)));
    around.sort_by(|a, b| a.0.total_cmp(&b.0));
    around.truncate(around.len() / step);
    mean.assign(&own);
    around.iter().for_each(|(_, other)| mean += other);
    mean /= (around.len() + 1) as f64;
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
    let square = |(a, b): (&f64, &f64)| (a - b) * (a - b);
    let (Some(a), Some(b)) = (a.to_slice(), b.to_slice()) else {
        return a.iter().zip(b).map(square).sum();
    };
    // Several sums at once do not wait for each other.
    let (a, b, mut sums) = (a.chunks_exact(4), b.chunks_exact(4), [0.0; 4]);
    let rest: f64 = a.remainder().iter().zip(b.remainder()).map(square).sum();
    for (a, b) in a.zip(b) {
        sums = std::array::from_fn(|k| sums[k] + square((&a[k], &b[k])));
    }
    sums.iter().sum::<f64>() + rest
}
