//! Gaussian groups with one covariance, and the search for them.

mod blends;
mod classifier;
mod criterion;
mod kmeans;
mod search;
mod totals;

pub use classifier::Classifier;
pub use criterion::Criterion;
pub use kmeans::KMeans;
pub use search::{Count, search};
pub use totals::{Totals, scatter};

use std::array::from_fn;

use faer::{Mat, Side};
use ndarray::Array2;

use crate::profile::{Block, EMPTY, Row, WIDTH, weigh, zip};
use crate::simd::{dot, vectorised};
use crate::{Error, Result};

/// Sums of squares in single precision are no more exact than this share of them.
const ROUNDING: f64 = 1e-4;

/// The sizes and means of some groups, and the covariance that they leave.
#[derive(Debug, Clone)]
pub struct Mixture {
    pub sizes: Vec<f64>,
    pub means: Vec<Row>,
    pub within: Array2<f64>,
    /// The variance of all rows together, and their mean squared length.
    variance: f64,
    squares: f64,
    /// The columns that are not all zero.
    dimensions: usize,
}

/// A linear map under which a covariance becomes the identity.
pub struct Metric {
    map: Block<WIDTH>,
    /// The log of that covariance's determinant.
    pub log_volume: f64,
}

impl Mixture {
    pub fn of(rows: &[Row], labels: &[u8]) -> Self {
        Self::new(&Totals::new(rows, labels), &scatter(rows))
    }

    /// From the `totals` and the [`scatter`] of the same rows.
    pub fn new(totals: &Totals, scatter: &Array2<f64>) -> Self {
        let cells = totals.sizes.iter().sum::<f64>().max(1.0);
        let (mut within, mut centre) = (scatter / cells, [0.0; WIDTH]);
        let squares = within.diag().sum();
        let flat = within.as_slice_mut().expect("the scatter is contiguous");
        let mut means = Vec::with_capacity(totals.sizes.len());
        vectorised(
            #[inline(always)]
            || {
                for (sum, size) in totals.sums.iter().zip(&totals.sizes) {
                    let (mean, part) = (
                        zip(*sum, sum, |x, _| x / size.max(1.0)),
                        zip(*sum, sum, |x, _| x / cells),
                    );
                    for (row, part) in flat.chunks_exact_mut(WIDTH).zip(part) {
                        row.iter_mut().zip(mean).for_each(|(x, y)| *x -= part * y);
                    }
                    centre = zip(centre, &part, |a, b| a + b);
                    means.push(zip(EMPTY, &mean, |_, x| x as f32));
                }
            },
        );
        Self {
            sizes: totals.sizes.clone(),
            means,
            within,
            variance: (squares - centre.iter().map(|x| x * x).sum::<f64>()).max(0.0),
            squares,
            dimensions: scatter.diag().iter().filter(|&&x| x > 0.0).count().max(1),
        }
    }

    /// Each group's share of the rows.
    pub fn shares(&self) -> Vec<f64> {
        let cells = self.sizes.iter().sum::<f64>().max(1.0);
        self.sizes.iter().map(|size| size / cells).collect()
    }

    /// Keeps the first so many `groups`.
    pub fn truncate(&mut self, groups: usize) {
        self.sizes.truncate(groups);
        self.means.truncate(groups);
    }

    /// Takes out of the covariance the step between two sets of rows: this `share` of the square of
    /// their `offset`. A tenth of the variance along it always stays.
    pub fn explain(&mut self, offset: &Row, share: f64) -> Result<()> {
        let white = self.metric(1.0, 0.0)?.whiten(offset);
        let share = share.min(0.9 / f64::from(dot(&white, &white)));
        for ((i, j), x) in self.within.indexed_iter_mut() {
            *x -= share * f64::from(offset[i]) * f64::from(offset[j]);
        }
        Ok(())
    }

    /// Empties the groups that have under so many rows, unless that is all of them.
    pub fn drop_specks(&mut self, least: usize) {
        let least = self
            .sizes
            .iter()
            .copied()
            .fold(0.0, f64::max)
            .min(least as f64);
        self.sizes
            .iter_mut()
            .filter(|x| **x < least)
            .for_each(|x| *x = 0.0);
    }

    /// The metric in which each direction's variance is raised by this `share` of the total.
    pub fn floored(&self, share: f64) -> Result<Metric> {
        self.metric(1.0, share * self.variance)
    }

    /// The metric in which this `share` of each direction's variance is replaced by their mean.
    pub fn ridged(&self, share: f64) -> Result<Metric> {
        let mean = self.within.diag().sum() / self.dimensions as f64;
        self.metric(1.0 - share, share * mean)
    }

    /// Minus twice the mean log-likelihood of a row, given its group.
    pub fn deviance(&self) -> Result<f64> {
        let (used, unused) = (self.dimensions as f64, (WIDTH - self.dimensions) as f64);
        let volume = self.metric(1.0, 0.0)?.log_volume - unused * self.least_variance().ln();
        Ok(volume + used * (1.0 + std::f64::consts::TAU.ln()))
    }

    /// Each group's log-likelihood in a `metric`, as a slope and an intercept. It lacks a term
    /// that all groups share, and is minus infinity for a group without rows.
    pub fn discriminants(&self, metric: &Metric) -> Vec<(Row, f32)> {
        let describe = |(mean, &size): (&Row, &f64)| {
            let white = metric.whiten(mean);
            let slope = zip(EMPTY, &metric.map, |_, row| dot(&row, &white));
            match size > 0.0 {
                true => (slope, -0.5 * dot(&white, &white)),
                false => (EMPTY, f32::NEG_INFINITY),
            }
        };
        self.means.iter().zip(&self.sizes).map(describe).collect()
    }

    fn least_variance(&self) -> f64 {
        (ROUNDING * self.squares).max(1e-30)
    }

    fn metric(&self, share: f64, floor: f64) -> Result<Metric> {
        let floor = floor.max(self.least_variance());
        let covariance = Mat::from_fn(WIDTH, WIDTH, |i, j| {
            share * self.within[[i, j]] + f64::from(i == j) * floor
        });
        let factor = (covariance.llt(Side::Lower))
            .map_err(|_| Error::Numerical("a covariance could not be decomposed".to_owned()))?;
        let mut inverse = Mat::identity(WIDTH, WIDTH);
        factor.L().solve_lower_triangular_in_place(&mut inverse);
        Ok(Metric {
            map: from_fn(|i| from_fn(|k| inverse[(k, i)] as f32)),
            log_volume: (0..WIDTH).map(|k| 2.0 * factor.L()[(k, k)].ln()).sum(),
        })
    }
}

impl Metric {
    pub fn euclidean() -> Self {
        Self {
            map: from_fn(|i| from_fn(|k| f32::from(i == k))),
            log_volume: 0.0,
        }
    }

    #[inline(always)]
    pub fn whiten(&self, row: &Row) -> Row {
        weigh(row, &self.map, EMPTY)
    }

    pub fn whiten_all(&self, rows: impl IntoIterator<Item = Row>) -> Vec<Row> {
        vectorised(
            #[inline(always)]
            || {
                let mut white = Vec::new();
                for row in rows {
                    white.push(self.whiten(&row));
                }
                white
            },
        )
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;
    use crate::random::stream;

    /// Rows of unit noise in `dimensions`, in which each label is `gap` ahead in one of its own.
    pub fn noisy_rows(labels: &[u8], dimensions: usize, gap: f32) -> Vec<Row> {
        let mut rng = stream(1, 0);
        let mut value = |k: usize, label: u8| match k < dimensions {
            true => rng.sample::<f32, _>(StandardNormal) + gap * f32::from(k == label.into()),
            false => 0.0,
        };
        labels.iter().map(|&x| from_fn(|k| value(k, x))).collect()
    }

    #[test]
    fn scores_and_deviance_are_those_of_gaussians_in_two_dimensions() {
        let labels = Vec::from_iter((0..3000).map(|cell| (cell / 7 % 2) as u8));
        let mut rows = noisy_rows(&labels, 2, 2.0);
        rows.iter_mut().for_each(|row| row[1] += 0.5 * row[0] + 1.0);
        let mixture = Mixture::of(&rows, &labels);
        let gap = |row: &Row, group: usize| [0, 1].map(|k| row[k] - mixture.means[group][k]);
        let residuals = rows.iter().zip(&labels).map(|(x, &own)| gap(x, own.into()));
        let mean = |i: usize, j: usize| residuals.clone().map(|x| x[i] * x[j] / 3000.0).sum();
        let (xx, xy, yy): (f32, f32, f32) = (mean(0, 0), mean(0, 1), mean(1, 1));
        let determinant = xx * yy - xy * xy;
        let square = |[x, y]: [f32; 2]| (yy * x * x - 2.0 * xy * x * y + xx * y * y) / determinant;

        let scores = mixture.discriminants(&mixture.floored(0.0).unwrap());
        for row in &rows[..20] {
            let score = |group: usize| dot(&scores[group].0, row) + scores[group].1;
            let expected = 0.5 * (square(gap(row, 0)) - square(gap(row, 1)));
            assert!((score(1) - score(0) - expected).abs() < 0.02);
        }
        let expected = determinant.ln() + 2.0 + 2.0 * std::f32::consts::TAU.ln();
        assert!((mixture.deviance().unwrap() - f64::from(expected)).abs() < 0.01);
    }

    #[test]
    fn explaining_a_part_leaves_the_covariance_within_groups() {
        let labels = Vec::from_iter((0..3000).map(|cell| u8::from(cell % 10 == 0)));
        let rows = noisy_rows(&labels, 2, 4.0);
        let (mut one, two) = (Mixture::of(&rows, &[0; 3000]), Mixture::of(&rows, &labels));
        let offset = from_fn(|k| two.means[1][k] - two.means[0][k]);
        one.explain(&offset, 0.1 * 0.9).unwrap();
        assert!((&one.within - &two.within).iter().all(|x| x.abs() < 1e-3));
        one.explain(&offset, 10.0).unwrap();
        assert!(one.deviance().unwrap().is_finite());
    }

    #[test]
    fn rows_without_noise_have_a_metric() {
        let labels = Vec::from_iter((0..5000).map(|cell| (cell % 3) as u8));
        let row = |&label: &u8| from_fn(|k| 0.1 + 0.37 * f32::from(label) * k as f32);
        let mixture = Mixture::of(&Vec::from_iter(labels.iter().map(row)), &labels);
        assert!(mixture.ridged(0.1).unwrap().log_volume.is_finite());
    }
}
