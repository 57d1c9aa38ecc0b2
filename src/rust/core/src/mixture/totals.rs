//! The sufficient statistics of a mixture.

use ndarray::{Array2, aview2};

use crate::labels::label_range;
use crate::profile::{CHUNK, Row, WIDTH, plus, zip};
use crate::simd::vectorised;

/// The number and the sum of the rows in each group.
#[derive(Debug, Clone)]
pub struct Totals {
    pub sizes: Vec<f64>,
    pub(super) sums: Vec<[f64; WIDTH]>,
}

impl Totals {
    pub fn zero(groups: usize) -> Self {
        Self {
            sizes: vec![0.0; groups],
            sums: vec![[0.0; WIDTH]; groups],
        }
    }

    pub fn new(rows: &[Row], labels: &[u8]) -> Self {
        let mut totals = Self::zero(label_range(labels));
        totals.count_all(rows, labels.iter().copied());
        totals
    }

    /// Neighbouring rows mostly share a label, so each run of them is summed before it is counted.
    pub fn count_all(&mut self, rows: &[Row], labels: impl Iterator<Item = u8>) {
        vectorised(
            #[inline(always)]
            || {
                let (mut run, mut length, mut last) = ([0.0; WIDTH], 0, 0);
                for (row, label) in rows.iter().zip(labels) {
                    if label != last || length == CHUNK {
                        self.count(&run, last, 1.0, length as f64);
                        (run, length, last) = ([0.0; WIDTH], 0, label);
                    }
                    run = plus(run, row);
                    length += 1;
                }
                self.count(&run, last, 1.0, length as f64);
            },
        );
    }

    #[inline(always)]
    pub(super) fn transfer(&mut self, row: &Row, from: u8, to: u8) {
        self.count(row, from, -1.0, 1.0);
        self.count(row, to, 1.0, 1.0);
    }

    pub fn add(&mut self, other: &Self) {
        let own = self.sizes.iter_mut().chain(self.sums.as_flattened_mut());
        let other = other.sizes.iter().chain(other.sums.as_flattened());
        own.zip(other).for_each(|(sum, x)| *sum += x);
    }

    /// The totals after each group has joined the one that `homes` gives it.
    pub(super) fn regrouped(&self, homes: &[u8]) -> Self {
        let mut joined = Self::zero(label_range(homes));
        for (group, home) in homes.iter().map(|&home| usize::from(home)).enumerate() {
            joined.sizes[home] += self.sizes[group];
            let sums = joined.sums[home].iter_mut().zip(self.sums[group]);
            sums.for_each(|(sum, x)| *sum += x);
        }
        joined
    }

    #[inline(always)]
    fn count(&mut self, rows: &Row, label: u8, sign: f64, size: f64) {
        // Copies let the compiler see that nothing overlaps.
        let (sum, rows) = (self.sums[usize::from(label)], *rows);
        self.sums[usize::from(label)] = zip(sum, &rows, |sum, x| sum + sign * f64::from(x));
        self.sizes[usize::from(label)] += sign * size;
    }
}

/// The sum of each row's product with itself.
pub fn scatter(rows: &[Row]) -> Array2<f64> {
    let mut sum = Array2::zeros((WIDTH, WIDTH));
    for chunk in rows.chunks(CHUNK).map(aview2) {
        sum.zip_mut_with(&chunk.t().dot(&chunk), |sum, &x| *sum += f64::from(x));
    }
    sum
}
