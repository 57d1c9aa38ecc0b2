//! The first pass over the counts: checks every value, and totals cells and features.

use rayon::prelude::*;

use super::Counts;
use crate::error::ensure;
use crate::{Control, Result};

/// Larger values are no measurement, and would cost the sums their exactness.
const LARGEST: f64 = 1e12;

/// One feature's total over a group of cells.
///
/// The sum is kept as whole numbers plus multiples of 2⁻²⁸. Both parts add without rounding, so
/// the total is the same however the cells are divided among threads and blocks.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    pub whole: f64,
    pub fraction: f64,
    /// Cells in which the feature is not zero.
    pub detected: f64,
}

impl Tally {
    fn of(value: f64) -> Self {
        // Adding and removing 1.5 · 2^(52 − b) rounds to a multiple of 2^−b.
        const WHOLE: f64 = (3u64 << 51) as f64;
        const FRACTION: f64 = (3u64 << 23) as f64;
        let whole = (value + WHOLE) - WHOLE;
        Self {
            whole,
            fraction: (value - whole + FRACTION) - FRACTION,
            detected: 1.0,
        }
    }

    fn add(&mut self, other: Self) {
        self.whole += other.whole;
        self.fraction += other.fraction;
        self.detected += other.detected;
    }
}

/// A value that is missing, infinite, absurdly large, or negative where it must not be.
#[derive(Debug, Clone, Copy)]
pub struct BadValue {
    pub cell: usize,
    pub feature: usize,
    pub value: f64,
}

/// What [`scan`] found.
#[derive(Debug, Default)]
pub struct Scan {
    /// Each cell's sum of magnitudes, which is zero only for an empty cell.
    pub sizes: Vec<f64>,
    /// Features × groups, column-major.
    pub tallies: Vec<Tally>,
    /// The first value that cannot be used. The totals mean nothing if there is one.
    pub bad: Option<BadValue>,
}

/// Totals the counts by cell and by `group`, of which there are `groups`. Negative values are
/// accepted only if `signed`.
pub fn scan(
    counts: &Counts,
    group: &[u32],
    groups: usize,
    signed: bool,
    control: &Control,
) -> Result<Scan> {
    ensure(
        group.len() == counts.cells() && group.iter().all(|&g| (g as usize) < groups),
        "every cell needs a group",
    )?;
    let features = counts.features();
    let valid = if signed { -LARGEST } else { 0.0 }..=LARGEST;
    let share = counts.cells().div_ceil(rayon::current_num_threads()).max(1);

    let scan_share = |first: usize| {
        let mut part = Scan {
            tallies: vec![Tally::default(); features * groups],
            ..Scan::default()
        };
        for (cell, &group) in group.iter().enumerate().skip(first).take(share) {
            control.check()?;
            let tallies = &mut part.tallies[group as usize * features..][..features];
            let mut size = 0.0;
            counts.visit(cell, |feature, value| {
                if !valid.contains(&value) {
                    part.bad.get_or_insert(BadValue {
                        cell,
                        feature,
                        value,
                    });
                }
                tallies[feature].add(Tally::of(value));
                size += value.abs();
            });
            part.sizes.push(size);
        }
        Ok(part)
    };
    (0..counts.cells().max(1))
        .into_par_iter()
        .step_by(share)
        .map(scan_share)
        .try_reduce_with(|earlier, later| Ok(earlier.followed_by(later)))
        .expect("there is at least one share")
}

impl Scan {
    fn followed_by(mut self, later: Self) -> Self {
        self.sizes.extend(later.sizes);
        for (tally, other) in self.tallies.iter_mut().zip(later.tallies) {
            tally.add(other);
        }
        self.bad = self.bad.or(later.bad);
        self
    }
}
