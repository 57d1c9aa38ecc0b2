//! What a chain minimises to choose its number of groups.
//!
//! ```text
//! log det(within + floor) + entropy_cost * entropy(shares) + group_cost * groups
//! ```
//!
//! That is minus twice the log posterior for each cell, if the data count as a fixed number of
//! cells. Tissue is never quite Gaussian, so more cells would otherwise always give more groups.

use super::{Metric, Mixture};
use crate::{Calibration, Result};

#[derive(Debug, Clone, Copy)]
pub struct Criterion {
    floor: f64,
    entropy_cost: f64,
    group_cost: f64,
}

impl Criterion {
    /// With a prior of this relative `strength`, for data that hold so many separate `niches`.
    pub fn new(strength: f64, niches: f64, calibration: &Calibration) -> Self {
        Self {
            floor: calibration.variance_floor,
            entropy_cost: strength * calibration.entropy_cost,
            group_cost: strength * calibration.domain_cost + calibration.chance_cost / niches,
        }
    }

    pub fn metric(&self, mixture: &Mixture) -> Result<Metric> {
        mixture.floored(self.floor)
    }

    pub fn value(&self, mixture: &Mixture, metric: &Metric) -> f64 {
        let prices = mixture.shares().into_iter();
        let prices = prices.map(|share| self.entropy_cost * entropy(share) + self.group_cost);
        metric.log_volume + prices.sum::<f64>()
    }

    /// By how much it is lower with two groups than with their union. They have these `shares` of
    /// the cells, and their means this squared `gap` in the metric.
    pub fn gain(&self, gap: f64, shares: [f64; 2]) -> f64 {
        let [volume, entropy] = changes(gap, shares);
        volume - self.entropy_cost * entropy - self.group_cost
    }

    /// The order in which pairs are merged. At its full weight, the entropy would join large groups
    /// that differ before it removes the specks between them.
    pub(super) fn reluctance(&self, gap: f64, shares: [f64; 2]) -> f64 {
        let [volume, entropy] = changes(gap, shares);
        volume - 0.5 * self.entropy_cost * entropy
    }
}

/// What a merge adds to the log volume, and takes from the entropy.
fn changes(gap: f64, [first, second]: [f64; 2]) -> [f64; 2] {
    let both = first + second;
    [
        (gap * first * second / both).ln_1p(),
        entropy(first) + entropy(second) - entropy(both),
    ]
}

fn entropy(share: f64) -> f64 {
    -share * share.max(f64::MIN_POSITIVE).ln()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mixture::tests::noisy_rows;
    use crate::profile::squared_distance;

    #[test]
    fn the_gain_of_a_pair_is_the_rise_when_it_is_merged() {
        let labels = Vec::from_iter((0..900).map(|cell| (cell % 7).min(2) as u8));
        let rows = noisy_rows(&labels, 5, 3.0);
        let criterion = Criterion::new(1.1, 50.0, &Calibration::default());
        let value =
            |mixture: &Mixture| criterion.value(mixture, &criterion.metric(mixture).unwrap());
        let apart = Mixture::of(&rows, &labels);
        let merged = Mixture::of(&rows, &Vec::from_iter(labels.iter().map(|&x| x.min(1))));
        let means = criterion
            .metric(&apart)
            .unwrap()
            .whiten_all(apart.means.clone());
        let (gap, shares) = (squared_distance(&means[1], &means[2]), apart.shares());
        let gain = criterion.gain(gap.into(), [shares[1], shares[2]]);
        assert!((value(&merged) - value(&apart) - gain).abs() < 1e-4);
    }
}
