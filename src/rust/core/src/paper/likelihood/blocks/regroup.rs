//! What merging or splitting domains would do to the likelihood, from block sums.

use super::Blocks;
use crate::paper::likelihood::{NormalGamma, Sums};

impl Blocks<'_> {
    pub fn merge_gain(&self, first: usize, second: usize) -> f64 {
        let own = [first, second].map(|domain| self.block(domain, domain));
        self.merge_gain_given(self.within, own, [first, second])
    }

    /// The evidence that two domains differ, without the diagonal of A. Its outliers make any two
    /// groups of cells look different, even in pure noise.
    pub fn separation(&self, first: usize, second: usize) -> f64 {
        let own = [first, second].map(|domain| {
            self.block(domain, domain) - self.diagonal.times(self.domains[domain].size)
        });
        -self.merge_gain_given(self.between, own, [first, second])
    }

    fn merge_gain_given(&self, within: NormalGamma, own: [Sums; 2], [a, b]: [usize; 2]) -> f64 {
        self.pooling_gain(
            within,
            [own[0], own[1], self.block(a, b)],
            [a, b],
            |other| [self.block(a, other), self.block(b, other)],
        )
    }

    pub fn split_gain(&self, cells: &[u32], from: usize) -> f64 {
        let present = cells
            .iter()
            .map(|&cell| cell as usize)
            .filter(|&i| self.similarity.has(i));
        let size = present.clone().count() as f64;
        let towards = |domain| {
            present
                .clone()
                .fold(Sums::default(), |all, i| all + self.row(i, domain))
        };
        let [sum, squares] = self.similarity.sums_within(cells);
        let pairs = Sums {
            count: size * (size - 1.0) / 2.0,
            sum,
            squares,
        }
        .times(self.weight);
        let part = pairs + self.diagonal.times(size);
        let mut across = towards(from) - pairs.times(2.0);
        across.count = self.weight * size * (self.domains[from].size - size);
        let rest = self.block(from, from) - part - across;
        -self.pooling_gain(self.within, [part, rest, across], [from, from], |other| {
            let taken = towards(other);
            [taken, self.block(from, other) - taken]
        })
    }

    /// The gain of treating two groups of cells as one. `inner` has their blocks with themselves
    /// and each other, and `outer` their blocks with each domain that is not in `skip`.
    fn pooling_gain(
        &self,
        within: NormalGamma,
        inner: [Sums; 3],
        skip: [usize; 2],
        outer: impl Fn(usize) -> [Sums; 2],
    ) -> f64 {
        let within = |block| within.log_marginal(block);
        let between = |block| self.between.log_marginal(block);
        let others = (0..self.count())
            .filter(|other| !skip.contains(other))
            .map(outer);
        let [first, second, across] = inner;
        within(first + second + across) - within(first) - within(second) - between(across)
            + others
                .map(|[a, b]| between(a + b) - between(a) - between(b))
                .sum::<f64>()
    }
}
