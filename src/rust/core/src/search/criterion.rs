//! What the search minimises: the volume that a partition leaves, and a price for each domain.
//!
//! ```text
//! log det(within + floor) + size_cost * sum of sqrt(share of the cells) + domain_cost * domains
//! ```

use ndarray::Array2;

use crate::profile::Moments;
use crate::{Calibration, Result};

#[derive(Debug, Clone, Copy)]
pub struct Criterion {
    floor: f64,
    size_cost: f64,
    domain_cost: f64,
}

impl Criterion {
    /// For so many `cells`, whose niches span `niche_size` each.
    pub fn new(cells: usize, niche_size: f64, calibration: &Calibration) -> Self {
        let niches = cells as f64 / niche_size;
        Self {
            floor: calibration.variance_floor,
            size_cost: calibration.size_cost,
            domain_cost: calibration.domain_cost * 100.0 / niches,
        }
    }

    /// The map under which distances count, and the log of the volume.
    pub fn metric(&self, moments: &Moments) -> Result<(Array2<f64>, f64)> {
        moments.blended(1.0, self.floor)
    }

    pub fn price(&self, moments: &Moments) -> f64 {
        let shares = &moments.sizes / moments.sizes.sum();
        self.size_cost * shares.sqrt().sum() + self.domain_cost * moments.occupied().len() as f64
    }

    /// Of the `allowed` pairs of domains, the one whose merge raises the criterion least.
    pub fn cheapest_merge(
        &self,
        moments: &Moments,
        allowed: impl Fn(&[usize; 2]) -> bool,
    ) -> Result<Option<[usize; 2]>> {
        let apart = moments.separations(self.metric(moments)?.0.view());
        let shares = &moments.sizes / moments.sizes.sum();
        let cost = |[a, b]: [usize; 2]| {
            let [gain, price] = self.split(apart[[a, b]].max(0.0), [shares[a], shares[b]]);
            gain - price
        };
        let costs = moments
            .pairs()
            .into_iter()
            .filter(allowed)
            .map(|x| (cost(x), x));
        Ok(costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|x| x.1))
    }

    /// The gain over the price of keeping two domains apart, if a sample with this `weight` among
    /// the cells were alone. They have these `shares` of it, and their means this squared `gap`.
    pub fn worth(&self, gap: f64, shares: [f64; 2], weight: f64) -> f64 {
        let [gain, price] = self.split(gap, shares);
        gain / (price + self.domain_cost / weight)
    }

    /// What two domains gain in volume over one, and what they lose in the price of their sizes.
    fn split(&self, gap: f64, [first, second]: [f64; 2]) -> [f64; 2] {
        let both = first + second;
        [
            (gap * first * second / both).ln_1p(),
            self.size_cost * (first.sqrt() + second.sqrt() - both.sqrt()),
        ]
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::profile::View;
    use crate::random::stream;

    #[test]
    fn the_cheapest_merge_is_the_best_of_all_when_counted_afresh() {
        let criterion = Criterion::new(300, 10.0, &Calibration::default());
        for seed in 0..10 {
            let mut rng = stream(seed, 0);
            let labels: Vec<u8> = (0..300)
                .map(|_| rng.random_range(0..36u8).isqrt())
                .collect();
            let centres: [[f32; 3]; 6] = rng.random();
            let mut row = |&label: &u8| {
                std::array::from_fn(|k| {
                    centres[usize::from(label)][k % 3] + 0.3 * rng.random::<f32>()
                })
            };
            let view = View::new(labels.iter().map(&mut row).collect());
            let merged = |&[to, from]: &[usize; 2]| {
                let rename = |&label: &u8| {
                    if usize::from(label) == from {
                        to as u8
                    } else {
                        label
                    }
                };
                let moments = view.moments(&labels.iter().map(rename).collect::<Vec<_>>());
                criterion.metric(&moments).unwrap().1 + criterion.price(&moments)
            };
            let moments = view.moments(&labels);
            let pairs = moments.pairs().into_iter();
            let best = pairs.min_by(|a, b| merged(a).total_cmp(&merged(b)));
            assert_eq!(criterion.cheapest_merge(&moments, |_| true), Ok(best));
        }
    }

    #[test]
    fn a_split_is_worth_to_a_sample_what_it_would_be_if_that_were_alone() {
        let mut rng = stream(1, 0);
        let labels = Vec::from_iter((0..300u32).map(|cell| (cell / 3).isqrt() as u8 / 4));
        let mut row = |&label: &u8| {
            std::array::from_fn(|k| f32::from(k == usize::from(label)) + rng.random::<f32>())
        };
        let apart = View::new(labels.iter().map(&mut row).collect()).moments(&labels);
        let mut merged = apart.clone();
        merged.merge(0, 1);
        let [alone, among] = [300, 6000].map(|n| Criterion::new(n, 10.0, &Calibration::default()));
        let (map, volume) = alone.metric(&apart).unwrap();
        let expected = (alone.metric(&merged).unwrap().1 - volume)
            / (alone.price(&apart) - alone.price(&merged));
        let shares = [0, 1].map(|domain| apart.sizes[domain] / 300.0);
        let found = among.worth(apart.separations(map.view())[[0, 1]], shares, 0.05);
        assert!((found - expected).abs() < 1e-9);
    }
}
