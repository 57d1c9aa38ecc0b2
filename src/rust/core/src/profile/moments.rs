//! What a partition leaves of a view's variance.

use faer::{Mat, Side};
use ndarray::{Array1, Array2, ArrayView2, Axis};

use crate::Result;
use crate::spectrum::Spectrum;

/// Even data without noise get a variance of this share of their total.
const LEAST_VARIANCE: f64 = 1e-4;

/// The sizes and means of the domains in a view, and the covariance that they leave.
#[derive(Clone)]
pub struct Moments {
    pub sizes: Array1<f64>,
    pub means: Array2<f64>,
    pub within: Array2<f64>,
}

/// Each domain's log-likelihood as a linear function of a row, up to a constant for the cell.
pub struct Discriminants {
    pub slopes: Array2<f64>,
    /// Minus infinity for a domain without cells.
    pub intercepts: Array1<f64>,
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

    /// The two domains whose merge loses the least variance, as in Ward's method.
    pub fn most_alike(&self) -> Option<[usize; 2]> {
        let loss = |&[a, b]: &[usize; 2]| {
            let gap = &self.means.row(a) - &self.means.row(b);
            gap.dot(&gap) / (self.sizes[a].recip() + self.sizes[b].recip())
        };
        self.pairs()
            .into_iter()
            .min_by(|a, b| loss(a).total_cmp(&loss(b)))
    }

    /// The map under which the variation within domains is about 1 in each direction. `ridge` is
    /// the share of the mean variance that replaces each direction's own.
    pub fn whitening(&self, ridge: f64) -> Result<Array2<f64>> {
        let mean = self.unexplained().max(LEAST_VARIANCE) / self.within.nrows() as f64;
        Ok(self.blended(1.0 - ridge, ridge * mean)?.0)
    }

    /// The whitening map of `share` times the covariance, with `floor` added to each variance, and
    /// the log of that matrix's determinant.
    pub fn blended(&self, share: f64, floor: f64) -> Result<(Array2<f64>, f64)> {
        let order = self.within.nrows();
        let blend = Mat::from_fn(order, order, |i, j| {
            share * self.within[[i, j]] + f64::from(i == j) * floor
        });
        let Ok(factor) = blend.llt(Side::Lower) else {
            // Among cells that hardly vary, rounding leaves variances below zero.
            let blend = |variance: f64| share * variance.max(0.0) + floor;
            let spectrum = Spectrum::new(self.within.view())?;
            let volume = spectrum.values.mapv(blend).ln().sum();
            return Ok((
                spectrum.scaled(|variance| blend(variance).powf(-0.5)),
                volume,
            ));
        };
        let mut inverse = Mat::identity(order, order);
        factor.L().solve_lower_triangular_in_place(&mut inverse);
        Ok((
            Array2::from_shape_fn((order, order), |(i, k)| inverse[(k, i)]),
            (0..order).map(|k| 2.0 * factor.L()[(k, k)].ln()).sum(),
        ))
    }

    /// The domains' log-likelihoods, if `map` whitens the variation within them.
    pub fn discriminants(&self, map: ArrayView2<f64>) -> Discriminants {
        let means = self.means.dot(&map);
        let closed = self
            .sizes
            .mapv(|size| if size > 0.0 { 0.0 } else { f64::INFINITY });
        Discriminants {
            slopes: means.dot(&map.t()),
            intercepts: -0.5 * means.pow2().sum_axis(Axis(1)) - closed,
        }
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

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn whitening_inverts_the_blend_even_if_rounding_made_a_variance_negative() {
        for (within, blend) in [
            (
                array![[3.0, 1.0], [1.0, 1.0]],
                array![[2.5, 0.5], [0.5, 1.5]],
            ),
            (
                array![[3.0, 0.0], [0.0, -2.0]],
                array![[1.75, 0.0], [0.0, 0.25]],
            ),
        ] {
            let moments = Moments {
                sizes: array![9.0],
                means: array![[0.0, 0.0]],
                within,
            };
            let map = moments.whitening(0.5).unwrap();
            assert!(
                (map.t().dot(&blend).dot(&map) - Array2::<f64>::eye(2))
                    .abs()
                    .sum()
                    < 1e-12
            );
        }
    }
}
