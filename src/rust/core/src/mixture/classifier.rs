//! What a chain keeps of its groups.

use super::Mixture;
use crate::Result;
use crate::profile::{EMPTY, Row};
use crate::simd::dot;

/// Each group's log-likelihood, as a linear function of a cell's own profile and of its niche.
#[derive(Debug, Clone, PartialEq)]
pub struct Classifier {
    pub slopes: Vec<[Row; 2]>,
    /// Minus infinity for a group that no cell may join.
    pub intercepts: Vec<f32>,
}

impl Classifier {
    /// The sum over the mixtures of both views, each raised to its power.
    pub fn new(views: [&Mixture; 2], powers: [f64; 2], ridge: f64) -> Result<Self> {
        let open = views[0]
            .sizes
            .iter()
            .map(|&size| f32::from(size > 0.0).ln());
        let mut sum = Self {
            slopes: vec![[EMPTY; 2]; views[0].sizes.len()],
            intercepts: open.collect(),
        };
        for view in (0..2).filter(|&view| powers[view] > 0.0) {
            let (power, metric) = (powers[view] as f32, views[view].ridged(ridge)?);
            for (group, (slope, intercept)) in (0..).zip(views[view].discriminants(&metric)) {
                sum.slopes[group][view] = slope.map(|x| power * x);
                sum.intercepts[group] += power * intercept;
            }
        }
        Ok(sum)
    }

    pub fn groups(&self) -> usize {
        self.intercepts.len()
    }

    /// Makes the groups' `shares` their prior probabilities.
    pub fn weighed(mut self, shares: &[f64]) -> Self {
        (self.intercepts.iter_mut().zip(shares)).for_each(|(x, share)| *x += share.ln() as f32);
        self
    }

    /// Moves a `share` of the way to `other`, which must lie strictly between 0 and 1.
    pub fn towards(mut self, other: &Self, share: f32) -> Self {
        let own = self.slopes.as_flattened_mut().as_flattened_mut();
        let others = other.slopes.as_flattened().as_flattened();
        let pairs =
            (own.iter_mut().zip(others)).chain(self.intercepts.iter_mut().zip(&other.intercepts));
        pairs.for_each(|(x, other)| *x = (1.0 - share) * *x + share * other);
        self
    }

    #[inline(always)]
    pub fn score(&self, group: usize, own: &Row, niche: &Row) -> f32 {
        let slopes = &self.slopes[group];
        self.intercepts[group] + dot(&slopes[0], own) + dot(&slopes[1], niche)
    }
}
