//! A short profile for every cell, and its moments within domains.

use std::array::from_fn;

use ndarray::{Array1, Array2, ArrayView2, Axis, aview2, s};
use rayon::prelude::*;

use super::algebra::Spectrum;
use crate::Result;
use crate::simd::vectorised;

/// Numbers in a profile. K equally distinct domains need K - 1 of them.
pub const WIDTH: usize = 24;
pub type Row = [f32; WIDTH];

/// Cells in one unit of work. Sums stay in f32 only within one.
pub const CHUNK: usize = 1024;

/// Even data without noise get a variance of this share of their total.
const LEAST_VARIANCE: f64 = 1e-4;

/// Centred profiles whose mean squared length is 1. Columns past `dimensions` are zero.
pub struct View {
    pub rows: Vec<Row>,
    pub dimensions: usize,
    pub covariance: Array2<f64>,
}

impl View {
    pub fn new(mut rows: Vec<Row>) -> Self {
        let cells = rows.len() as f64;
        let sum = rows.iter().fold([0.0; WIDTH], add);
        for row in &mut rows {
            *row = from_fn(|k| row[k] - (sum[k] / cells) as f32);
        }
        let covariance = second_moment(&rows);
        let total = covariance.diag().sum().max(f64::from(f32::MIN_POSITIVE));
        let scale = total.sqrt().recip() as f32;
        rows.as_flattened_mut().iter_mut().for_each(|x| *x *= scale);
        let varying = covariance
            .diag()
            .iter()
            .rposition(|&variance| variance > 0.0);
        let dimensions = varying.map_or(1, |last| last + 1);
        Self {
            rows,
            dimensions,
            covariance: &covariance.slice(s![..dimensions, ..dimensions]) / total,
        }
    }

    /// A sample of this view's profiles, which keep its centre and scale.
    pub fn with_rows(&self, rows: Vec<Row>) -> Self {
        let dimensions = self.dimensions;
        let covariance = second_moment(&rows).slice_move(s![..dimensions, ..dimensions]);
        Self {
            rows,
            dimensions,
            covariance,
        }
    }

    pub fn moments(&self, labels: &[u8]) -> Moments {
        let mut totals = [(0.0, [0.0; WIDTH]); 256];
        vectorised(
            #[inline(always)]
            || {
                for (row, &label) in self.rows.iter().zip(labels) {
                    let (size, sum) = &mut totals[usize::from(label)];
                    (*size, *sum) = (*size + 1.0, add(*sum, row));
                }
            },
        );
        let sizes: Array1<f64> = totals[..label_range(labels)].iter().map(|x| x.0).collect();
        let shape = (sizes.len(), self.dimensions);
        let means = Array2::from_shape_fn(shape, |(c, k)| totals[c].1[k] / sizes[c].max(1.0));
        let shares = (&sizes / labels.len() as f64).insert_axis(Axis(1));
        Moments {
            within: &self.covariance - &means.t().dot(&(&means * &shares)),
            sizes,
            means,
        }
    }
}

/// The sizes and means of the domains in a view, and the covariance that they leave.
#[derive(Clone)]
pub struct Moments {
    pub sizes: Array1<f64>,
    pub means: Array2<f64>,
    pub within: Array2<f64>,
}

impl Moments {
    /// Joins domain `from` to `to`, and leaves `from` with size 0.
    pub fn merge(&mut self, to: usize, from: usize) {
        let gap = &self.means.row(from) - &self.means.row(to);
        let joint = self.sizes[to] + self.sizes[from];
        let share = self.sizes[from] / joint;
        let weight = share * self.sizes[to] / self.sizes.sum();
        self.within += &(&gap.view().insert_axis(Axis(1)) * &gap * weight);
        self.means.row_mut(to).scaled_add(share, &gap);
        (self.sizes[to], self.sizes[from]) = (joint, 0.0);
    }

    /// The domains that have cells.
    pub fn occupied(&self) -> Vec<usize> {
        (0..self.sizes.len())
            .filter(|&c| self.sizes[c] > 0.0)
            .collect()
    }

    /// Each two domains that have cells, the lower number first.
    pub fn pairs(&self) -> Vec<[usize; 2]> {
        let live = self.occupied();
        let pairs = (0..live.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        pairs.map(|pair| pair.map(|index| live[index])).collect()
    }

    /// The map under which the variation within domains is about 1 in each direction. `ridge` is
    /// the share of the mean variance that replaces each direction's own.
    pub fn whitening(&self, ridge: f64) -> Result<Array2<f64>> {
        let mean = self.unexplained().max(LEAST_VARIANCE) / self.within.nrows() as f64;
        let blend = |variance: f64| (1.0 - ridge) * variance.max(0.0) + ridge * mean;
        Ok(Spectrum::new(self.within.view())?.scaled(|variance| blend(variance).powf(-0.5)))
    }

    /// The share of the view's variance that lies within domains.
    pub fn unexplained(&self) -> f64 {
        self.within.diag().sum()
    }

    /// The squared distances between the means after `map`.
    pub fn separations(&self, map: ArrayView2<f64>) -> Array2<f64> {
        let means = self.means.dot(&map);
        let inner = means.dot(&means.t());
        Array2::from_shape_fn(inner.dim(), |(a, b)| {
            inner[[a, a]] + inner[[b, b]] - 2.0 * inner[[a, b]]
        })
    }

    /// Minus twice the log-likelihood of Gaussians with these means and one shared covariance.
    pub fn deviance(&self) -> Result<f64> {
        let floor = LEAST_VARIANCE / self.within.nrows() as f64;
        let variances = Spectrum::new(self.within.view())?.values;
        let term = |&x: &f64| 1.0 + (std::f64::consts::TAU * x.max(floor)).ln();
        Ok(self.sizes.sum() * variances.iter().map(term).sum::<f64>())
    }
}

fn second_moment(rows: &[Row]) -> Array2<f64> {
    let products = rows.par_chunks(16 * CHUNK).map(|part| {
        let product = |chunk| aview2(chunk).t().dot(&aview2(chunk)).mapv(f64::from);
        part.chunks(CHUNK)
            .map(product)
            .fold(Array2::zeros((WIDTH, WIDTH)), |sum, x| sum + x)
    });
    let products: Vec<Array2<f64>> = products.collect();
    products
        .into_iter()
        .fold(Array2::zeros((WIDTH, WIDTH)), |sum, x| sum + x)
        / rows.len() as f64
}

/// One more than the largest label.
pub fn label_range(labels: &[u8]) -> usize {
    usize::from(labels.iter().copied().fold(0, u8::max)) + 1
}

#[inline(always)]
pub fn add(sum: [f64; WIDTH], row: &Row) -> [f64; WIDTH] {
    from_fn(|k| sum[k] + f64::from(row[k]))
}

#[inline(always)]
pub fn squared_distance(a: &Row, b: &Row) -> f32 {
    let gaps: Row = from_fn(|k| (a[k] - b[k]) * (a[k] - b[k]));
    let half: [f32; 8] = from_fn(|k| gaps[k] + gaps[k + 8] + gaps[k + 16]);
    let quarter: [f32; 4] = from_fn(|k| half[k] + half[k + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

/// The factor that shortens long vectors, so that a few extreme cells cannot claim domains of
/// their own. Well above a squared length of `knee`, it raises the length to `1 - power`.
#[inline(always)]
pub fn taming(squared_length: f32, [power, knee]: [f32; 2]) -> f32 {
    (squared_length + knee).powf(-0.5 * power)
}

/// Writes `rows` times `map` into columns `start..` of `out`.
pub fn transform<const D: usize>(
    rows: &[Row],
    map: ArrayView2<f64>,
    out: &mut [[f32; D]],
    start: usize,
) {
    let entry = |i, k| map.get((i, k)).map_or(0.0, |&x| x as f32);
    let padded: [Row; WIDTH] = from_fn(|i| from_fn(|k| entry(i, k)));
    vectorised(
        #[inline(always)]
        || {
            for (row, out) in rows.iter().zip(out) {
                let mut image = [0.0; WIDTH];
                for (value, axis) in row.iter().zip(&padded) {
                    for k in 0..WIDTH {
                        image[k] += value * axis[k];
                    }
                }
                out[start..][..WIDTH].copy_from_slice(&image);
            }
        },
    );
}
