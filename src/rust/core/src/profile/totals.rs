//! The sums of a view's rows in each domain, kept up to date as cells move.

use rayon::prelude::*;

use super::{CHUNK, Row, WIDTH};
use crate::labels::label_range;
use crate::simd::vectorised;

const PART: usize = 8 * CHUNK;

#[derive(Debug, Clone)]
pub struct Totals {
    pub sizes: Vec<f64>,
    pub sums: Vec<[f64; WIDTH]>,
}

impl Totals {
    pub fn new(rows: &[Row], labels: &[u8]) -> Self {
        let count = label_range(labels);
        let parts = rows.par_chunks(PART).zip(labels.par_chunks(PART));
        let parts = parts.map(|(rows, labels)| {
            let mut part = Self::zero(count);
            vectorised(
                #[inline(always)]
                || {
                    for (row, &label) in rows.iter().zip(labels) {
                        part.count(row, label, 1.0);
                    }
                },
            );
            part
        });
        let mut all = Self::zero(count);
        all.add(parts.collect());
        all
    }

    /// Follows the cells from the labels `before` to those `after`, which has no new ones.
    pub fn follow(&mut self, rows: &[Row], before: &[u8], after: &[u8]) {
        let parts = (
            rows.par_chunks(PART),
            before.par_chunks(PART),
            after.par_chunks(PART),
        );
        let parts = parts.into_par_iter().map(|(rows, before, after)| {
            let mut part = Self::zero(self.sizes.len());
            vectorised(
                #[inline(always)]
                || {
                    for first in (0..before.len()).step_by(64) {
                        // A bit for each cell that moved, as a branch on each would be mispredicted.
                        let pairs = before[first..]
                            .iter()
                            .zip(&after[first..])
                            .take(64)
                            .enumerate();
                        let mut moved =
                            pairs.fold(0u64, |bits, (bit, (a, b))| bits | u64::from(a != b) << bit);
                        while moved != 0 {
                            let cell = first + moved.trailing_zeros() as usize;
                            part.count(&rows[cell], before[cell], -1.0);
                            part.count(&rows[cell], after[cell], 1.0);
                            moved &= moved - 1;
                        }
                    }
                },
            );
            part
        });
        self.add(parts.collect());
    }

    /// Joins domain `from` to `to`, and leaves `from` empty.
    pub fn merge(&mut self, to: usize, from: usize) {
        self.sizes[to] += std::mem::take(&mut self.sizes[from]);
        let moved = std::mem::take(&mut self.sums[from]);
        self.sums[to]
            .iter_mut()
            .zip(moved)
            .for_each(|(sum, x)| *sum += x);
    }

    /// Drops the empty domains, as [`close_gaps`](crate::labels::close_gaps) does.
    pub fn close_gaps(&mut self) {
        let mut sizes = self.sizes.iter();
        self.sums.retain(|_| sizes.next() > Some(&0.0));
        self.sizes.retain(|&size| size > 0.0);
    }

    fn zero(count: usize) -> Self {
        Self {
            sizes: vec![0.0; count],
            sums: vec![[0.0; WIDTH]; count],
        }
    }

    #[inline(always)]
    fn count(&mut self, row: &Row, label: u8, sign: f64) {
        // Copies let the compiler see that nothing overlaps.
        let (mut sum, row) = (self.sums[usize::from(label)], *row);
        for k in 0..WIDTH {
            sum[k] += sign * f64::from(row[k]);
        }
        self.sums[usize::from(label)] = sum;
        self.sizes[usize::from(label)] += sign;
    }

    fn add(&mut self, parts: Vec<Self>) {
        for part in parts {
            let own = self.sizes.iter_mut().chain(self.sums.as_flattened_mut());
            let other = part.sizes.iter().chain(part.sums.as_flattened());
            own.zip(other).for_each(|(sum, x)| *sum += x);
        }
    }
}
