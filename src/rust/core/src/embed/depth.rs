//! The part of a normalised value that follows only from how deeply its cell was sampled.
//!
//! The mean of log(1 + x * target / size) falls with the size, even at one composition, because the
//! logarithm is concave. Under Poisson noise that fall is known. Taking it out leaves whatever else
//! differs in shallow tissue, which a regression on depth would remove too.

use ndarray::{Array1, Array2, ArrayView2, Axis};
use rayon::prelude::*;

/// The bias is tabulated at sizes of 1, sqrt(2), 2, ..., about a million.
pub const KNOTS: usize = 41;
/// From this Poisson mean on, a second-order expansion replaces the sum.
const LARGE: f64 = 30.0;

/// Knots by features: the expected value, less that in a cell of the target size.
pub struct DepthBias(pub Array2<f64>);

impl DepthBias {
    /// `shares` are the features' shares of a cell's counts.
    pub fn new(shares: &[f64], target: f64) -> Self {
        let usual = expected(shares, target, target);
        let mut table = Array2::zeros((KNOTS, shares.len()));
        (table.outer_iter_mut().into_par_iter().enumerate()).for_each(|(knot, mut row)| {
            row.assign(&(expected(shares, (0.5 * knot as f64).exp2(), target) - &usual));
        });
        Self(table)
    }

    /// Batches by features: the mean bias of the cells, which have these `sizes`.
    pub fn batch_means(&self, sizes: &[f64], batch: &[u32], count: usize) -> Array2<f64> {
        let mut weights = Array2::<f64>::zeros((count, KNOTS));
        for (&size, &batch) in sizes.iter().zip(batch).filter(|x| *x.0 > 0.0) {
            let (knot, beyond) = locate(size);
            weights[[batch as usize, knot]] += 1.0 - beyond;
            weights[[batch as usize, knot + 1]] += beyond;
        }
        let cells = weights.sum_axis(Axis(1)).mapv(|x| x.max(1.0));
        (weights / cells.insert_axis(Axis(1))).dot(&self.0)
    }
}

/// The knot below `size`, and how far `size` is on the way to the next.
pub fn locate(size: f64) -> (usize, f64) {
    let position = (2.0 * size.log2()).clamp(0.0, (KNOTS - 1) as f64);
    let knot = (position as usize).min(KNOTS - 2);
    (knot, position - knot as f64)
}

/// Column `column` of a table with a row for each knot, or only one, at a place from [`locate`].
#[inline(always)]
pub fn interpolate(table: ArrayView2<f64>, column: usize, (knot, beyond): (usize, f64)) -> f64 {
    match table.nrows() {
        1 => table[[0, column]],
        _ => (1.0 - beyond) * table[[knot, column]] + beyond * table[[knot + 1, column]],
    }
}

/// The [`DepthBias`] of one `size`, for each row of `shares`.
pub fn bias_at(shares: ArrayView2<f64>, size: f64, target: f64) -> Array2<f64> {
    let mut table = shares.to_owned();
    table.outer_iter_mut().into_par_iter().for_each(|mut row| {
        let shares = row.to_vec();
        row.assign(&(expected(&shares, size, target) - expected(&shares, target, target)));
    });
    table
}

/// The mean of each feature's normalised value.
fn expected(shares: &[f64], size: f64, target: f64) -> Array1<f64> {
    let scale = target / size;
    let logs: Vec<f64> = (0..80)
        .map(|count| (scale * f64::from(count)).ln_1p())
        .collect();
    let mean = |&share: &f64| {
        let rate = share * size;
        if rate > LARGE {
            let scaled = scale * rate;
            return scaled.ln_1p() - 0.5 * scale * scaled / (1.0 + scaled).powi(2);
        }
        let (mut chance, mut sum) = ((-rate).exp(), 0.0);
        let last = (rate + 6.0 * rate.sqrt() + 4.0) as usize;
        for (count, log) in logs[..last].iter().enumerate().skip(1) {
            chance *= rate / count as f64;
            sum += chance * log;
        }
        sum
    };
    shares.iter().map(mean).collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::Poisson;

    use super::*;

    #[test]
    fn the_table_gives_the_change_in_simulated_means() {
        let (shares, target) = ([0.002, 0.02, 0.3], 400.0);
        let (bias, mut rng) = (DepthBias::new(&shares, target), crate::random::stream(1, 0));
        for (feature, share) in shares.into_iter().enumerate() {
            let mut mean = |size: f64| {
                let counts = Poisson::new(share * size).unwrap();
                let values = (0..200_000).map(|_| (rng.sample(counts) * target / size).ln_1p());
                values.sum::<f64>() / 2e5
            };
            for size in [25.0, 150.0, 3000.0] {
                let found = interpolate(bias.0.view(), feature, locate(size));
                assert!((found - (mean(size) - mean(target))).abs() < 0.012);
            }
        }
    }
}
