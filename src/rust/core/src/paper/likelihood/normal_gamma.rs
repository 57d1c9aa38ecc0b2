//! The conjugate Normal-Gamma model of one block of similarities.

use std::f64::consts::TAU;
use std::ops::{Add, Sub};

use rand_distr::{Distribution, Gamma, StandardNormal};
use statrs::function::gamma::ln_gamma;

use crate::random::Stream;
use crate::simd::ln;

/// The sufficient statistics of some similarities. Tempering multiplies all three by a weight.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sums {
    pub count: f64,
    pub sum: f64,
    pub squares: f64,
}

impl Sums {
    /// The statistics of one observation.
    pub fn of(value: f64) -> Self {
        Self {
            count: 1.0,
            sum: value,
            squares: value * value,
        }
    }

    #[inline(always)]
    pub fn times(self, weight: f64) -> Self {
        Self {
            count: weight * self.count,
            sum: weight * self.sum,
            squares: weight * self.squares,
        }
    }

    /// Minus twice the Gaussian log-likelihood.
    pub fn deviance(self, mean: f64, precision: f64) -> f64 {
        let residual = self.squares - 2.0 * mean * self.sum + self.count * mean * mean;
        precision * residual + self.count * (TAU / precision).ln()
    }
}

impl Add for Sums {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        }
    }
}

impl Sub for Sums {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other.times(-1.0)
    }
}

/// The prior precision ~ Gamma(1, 1), mean ~ Normal(`mean`, 1 / (`strength` * precision)).
#[derive(Debug, Clone, Copy)]
pub struct NormalGamma {
    pub mean: f64,
    /// The paper's k0.
    pub strength: f64,
}

impl NormalGamma {
    /// The data with the prior's pseudo-observations added. The Gamma's rate enters as squares.
    #[inline(always)]
    pub(super) fn pooled(self, data: Sums) -> Sums {
        let mut pooled = data + Sums::of(self.mean).times(self.strength);
        pooled.squares += 2.0;
        pooled
    }

    /// The shape of the posterior Gamma after `count` observations.
    #[inline(always)]
    pub(super) fn shape(count: f64) -> f64 {
        1.0 + 0.5 * count
    }

    #[inline(always)]
    fn rate(self, data: Sums) -> f64 {
        let pooled = self.pooled(data);
        0.5 * (pooled.squares - pooled.sum * pooled.sum / pooled.count)
    }

    /// The terms of the log marginal likelihood that depend on the count alone.
    #[inline(always)]
    pub(super) fn log_constant(self, count: f64) -> f64 {
        let shrinkage = self.strength / (self.strength + count);
        log_gamma(Self::shape(count)) + 0.5 * (ln(shrinkage) - count * TAU.ln())
    }

    #[inline(always)]
    pub fn log_marginal(self, data: Sums) -> f64 {
        self.log_constant(data.count) - Self::shape(data.count) * ln(self.rate(data))
    }

    /// Draws a mean and a precision from the posterior.
    pub fn draw(self, data: Sums, rng: &mut Stream) -> (f64, f64) {
        let pooled = self.pooled(data);
        let gamma = Gamma::new(Self::shape(data.count), 1.0).expect("the shape is at least 1");
        let precision = gamma.sample(rng) / self.rate(data);
        let noise: f64 = StandardNormal.sample(rng);
        (
            pooled.sum / pooled.count + noise / (pooled.count * precision).sqrt(),
            precision,
        )
    }
}

/// Every move needs hundreds of these, nearly all large enough for Stirling's series.
#[inline(always)]
fn log_gamma(x: f64) -> f64 {
    if x < 30.0 {
        return ln_gamma(x);
    }
    let (inverse, z) = (1.0 / x, 1.0 / (x * x));
    let series = inverse * (1.0 / 12.0 - z * (1.0 / 360.0 - z * (1.0 / 1260.0)));
    (x - 0.5) * ln(x) - x + 0.5 * TAU.ln() + series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stirling_matches_statrs() {
        for x in [30.0, 31.5, 1e3, 1e8] {
            assert!((log_gamma(x) / ln_gamma(x) - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn draws_have_the_posterior_moments() {
        // Observations 1 and 3: k_n = 4, mu_n = 1, alpha_n = 2, beta_n = 4.
        let (prior, data) = (
            NormalGamma {
                mean: 0.0,
                strength: 2.0,
            },
            Sums::of(1.0) + Sums::of(3.0),
        );
        let mut rng = crate::random::stream(1, 0);
        let draws: Vec<_> = (0..100_000).map(|_| prior.draw(data, &mut rng)).collect();
        let average = |f: fn(&(f64, f64)) -> f64| draws.iter().map(f).sum::<f64>() / 1e5;
        assert!((average(|draw| draw.0) - 1.0).abs() < 0.015);
        assert!((average(|draw| draw.1) - 0.5).abs() < 0.005);
        assert!((average(|draw| (draw.0 - 1.0).powi(2) * draw.1) - 0.25).abs() < 0.005);
    }
}
