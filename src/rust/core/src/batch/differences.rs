//! Divides the differences between the batches' means into tissue and batch effects.
//!
//! A batch's mean is a common one, plus `tissue` times standard normal numbers, plus an effect that
//! is N(0, variance) in every feature, plus the noise of its cells.

use ndarray::{Array1, Array2, ArrayView2, Axis, Zip, s};
use rayon::prelude::*;

use crate::spectrum::{Spectrum, solve};
use crate::{Calibration, Result};

/// Variances of the effect that are tried, each half of the last, from that of all differences.
const HALVINGS: i32 = 16;
/// The scales of the differences in tissue that are tried with each.
const TISSUE_SCALES: [f64; 8] = [0.0, 0.003, 0.01, 0.03, 0.1, 0.5, 3.0, 15.0];
/// The gain in twice the log-likelihood from which effects are believed in: five deviations.
const EVIDENCE: f64 = 25.0;

pub struct Differences {
    /// Batches by features.
    pub means: Array2<f64>,
    /// Of each feature within batches.
    pub variances: Array1<f64>,
    /// The cells of each batch.
    pub sizes: Array1<f64>,
    /// Features by directions in which tissue varies, in standard deviations.
    pub tissue: Array2<f64>,
    /// Whether the features are axes that may have been turned towards the differences.
    pub rotated: bool,
}

pub struct Effects {
    /// Batches by features: the posterior mean of each effect.
    pub values: Array2<f64>,
    /// The variance of the effects; 0 if the batches differ only in tissue and by chance.
    pub variance: f64,
}

/// A weighted regression on the directions of tissue, in the basis that makes it diagonal.
struct Regression {
    weights: Array1<f64>,
    directions: Array2<f64>,
    /// The weighted squared length of each direction.
    lengths: Array1<f64>,
}

impl Regression {
    fn new(tissue: &Array2<f64>, weights: Array1<f64>) -> Result<Self> {
        if tissue.ncols() == 0 {
            return Ok(Self {
                weights,
                directions: tissue.clone(),
                lengths: Array1::zeros(0),
            });
        }
        let weighted = tissue * &weights.view().insert_axis(Axis(1));
        let spectrum = Spectrum::new(tissue.t().dot(&weighted).view())?;
        let lengths = spectrum.values.mapv(|x| x.max(0.0));
        Ok(Self {
            weights,
            directions: tissue.dot(&spectrum.vectors),
            lengths,
        })
    }
}

impl Differences {
    /// Batches are compared only with those of the same `group`.
    pub fn effects(&self, groups: &[usize], calibration: &Calibration) -> Result<Effects> {
        let (centred, freedom) = self.centred(groups);
        let mut effects = Effects {
            variance: self.likeliest_variance(&centred, &freedom)?,
            values: Array2::zeros(centred.dim()),
        };
        let variance = effects.variance;
        let fit = self.regression(variance, self.sizes.len() as f64 / self.sizes.sum())?;
        let along = (&centred * &fit.weights).dot(&fit.directions).pow2();
        let along = self.sizes.dot(&along) / self.sizes.dot(&freedom).max(f64::MIN_POSITIVE);
        // How much more the means vary along the directions of tissue than effects would make them.
        let unit = fit.lengths.pow2().sum().max(f64::MIN_POSITIVE);
        let chance = calibration.pattern_margin * (2.0 * unit / freedom.sum()).sqrt();
        let between = ((along - &fit.lengths).sum() - chance) / unit;
        let scale = (calibration.tissue_between_batches * between).max(1.0);
        let batches = effects.values.outer_iter_mut().into_par_iter().enumerate();
        batches
            .filter(|&(batch, _)| variance > 0.0 && freedom[batch] > 0.0)
            .for_each(|(batch, mut out)| {
                let weights = self.weights(variance, self.sizes[batch].recip());
                let residual =
                    self.residuals(centred.slice(s![batch..=batch, ..]), &weights, scale);
                out.assign(&(&residual.row(0) * variance * weights));
            });
        Ok(effects)
    }

    fn regression(&self, variance: f64, share: f64) -> Result<Regression> {
        Regression::new(&self.tissue, self.weights(variance, share))
    }

    /// For a mean of `1 / share` cells. A feature that never varies gets none.
    pub(super) fn weights(&self, variance: f64, share: f64) -> Array1<f64> {
        self.variances.mapv(|own| match own > 0.0 {
            true => 1.0 / (variance + own * share),
            false => 0.0,
        })
    }

    /// What is left of each of the `rows` when tissue, at this `scale` of its variance, has taken
    /// its part.
    pub(super) fn residuals(
        &self,
        rows: ArrayView2<f64>,
        weights: &Array1<f64>,
        scale: f64,
    ) -> Array2<f64> {
        let weighted = &self.tissue * &weights.view().insert_axis(Axis(1));
        let normal = weighted.t().dot(&self.tissue) + Array2::<f64>::eye(weighted.ncols()) / scale;
        &rows
            - &self
                .tissue
                .dot(&solve(normal.view(), rows.dot(&weighted).t()))
                .t()
    }

    /// The means less that of their group, and the share of each one's variance that this leaves.
    fn centred(&self, groups: &[usize]) -> (Array2<f64>, Array1<f64>) {
        let count = groups.iter().max().map_or(0, |last| last + 1);
        let mut sums = Array2::zeros((count, self.means.ncols()));
        let mut cells = vec![0.0; count];
        for (batch, &group) in groups.iter().enumerate() {
            sums.row_mut(group)
                .scaled_add(self.sizes[batch], &self.means.row(batch));
            cells[group] += self.sizes[batch];
        }
        let (mut centred, mut freedom) = (self.means.clone(), Array1::zeros(groups.len()));
        for (batch, &group) in groups.iter().enumerate().filter(|x| self.sizes[x.0] > 0.0) {
            centred
                .row_mut(batch)
                .scaled_add(-1.0 / cells[group], &sums.row(group));
            freedom[batch] = 1.0 - self.sizes[batch] / cells[group];
        }
        (centred, freedom)
    }

    /// Maximises the marginal likelihood, with the batches weighted by their cells.
    fn likeliest_variance(&self, centred: &Array2<f64>, freedom: &Array1<f64>) -> Result<f64> {
        let (batches, cells) = (freedom.sum(), freedom.dot(&self.sizes));
        if batches <= 0.0 {
            return Ok(0.0);
        }
        // Each row is rescaled to the noise of a typical batch.
        let size = cells / batches;
        let scale = Zip::from(&self.sizes)
            .and(freedom)
            .map_collect(|n, &x| f64::from(x > 0.0) * (n / size).sqrt());
        let rows = centred * &scale.insert_axis(Axis(1));
        let squares = rows.pow2().sum_axis(Axis(0));
        let deviance = |variance: f64| {
            let fit = self.regression(variance, size.recip())?;
            let along = (&rows * &fit.weights)
                .dot(&fit.directions)
                .pow2()
                .sum_axis(Axis(0));
            let logs: f64 = fit
                .weights
                .iter()
                .filter(|&&x| x > 0.0)
                .map(|x| -x.ln())
                .sum();
            let tissue = TISSUE_SCALES.iter().map(|&scale| {
                let inflation = scale * &fit.lengths + 1.0;
                batches * inflation.ln().sum() - (scale * &along / inflation).sum()
            });
            Ok(batches * logs + squares.dot(&fit.weights) + tissue.fold(f64::INFINITY, f64::min))
        };
        let largest = 2.0 * squares.mean().unwrap_or(0.0) / batches;
        let trials = (0..HALVINGS).into_par_iter().map(|halvings| {
            let variance = largest * 0.5f64.powi(halvings);
            Ok((deviance(variance)? + EVIDENCE, variance))
        });
        let mut trials = trials.collect::<Result<Vec<_>>>()?;
        trials.push((deviance(0.0)?, 0.0));
        Ok(trials
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0.0, |best| best.1))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_residual_and_its_tissue_add_up_to_the_mean_even_if_directions_repeat() {
        let mut rng = crate::random::stream(1, 0);
        for directions in [0, 1, 4] {
            let mut tissue = Array2::from_shape_fn((9, directions), |_| rng.random::<f64>());
            let first = tissue.columns().into_iter().next().map(|x| x.to_owned());
            first.inspect(|x| tissue.column_mut(directions - 1).assign(x));
            let differences = Differences {
                means: Array2::from_shape_fn((1, 9), |_| rng.random()),
                variances: Array1::from_shape_fn(9, |k| k as f64),
                sizes: Array1::ones(1),
                rotated: false,
                tissue,
            };
            let (means, tissue) = (&differences.means, &differences.tissue);
            let weights = differences.weights(0.1, 0.01);
            let left = differences.residuals(means.view(), &weights, 3.0);
            let errors = &left + 3.0 * (&left * &weights).dot(tissue).dot(&tissue.t()) - means;
            assert!(errors.iter().all(|x| x.abs() < 1e-10));
        }
    }
}
