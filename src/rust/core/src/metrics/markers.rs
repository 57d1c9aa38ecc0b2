//! Compares every feature between the domains of one sample, from its values that are not zero.

use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use crate::embed::Counts;
use crate::error::ensure;
use crate::{Control, Result};

/// The cells are read in this many parts.
const PARTS: usize = 64;

/// The weights with which a domain's (row's) comparisons with the others are added up.
pub struct Weights<'a> {
    pub effect: ArrayView2<'a, f64>,
    pub auc: ArrayView2<'a, f64>,
}

/// Each is domains by features.
pub struct Markers {
    pub mean: Array2<f64>,
    /// The share of the cells with a value above 0.
    pub detected: Array2<f64>,
    /// Weighted sums of Cohen's d, and of the area under the ROC curve.
    pub effect: Array2<f64>,
    pub auc: Array2<f64>,
}

/// With `sizes`, a count x is taken as log2(1 + x / size). `domain` numbers the domains from 0.
pub fn score_markers(
    counts: &Counts,
    sizes: Option<&[f64]>,
    domain: &[u32],
    weights: &Weights,
    control: &Control,
) -> Result<Markers> {
    let count = weights.effect.nrows();
    ensure(
        domain.len() == counts.cells()
            && sizes.is_none_or(|sizes| sizes.len() == counts.cells())
            && [weights.effect.dim(), weights.auc.dim()] == [(count, count); 2]
            && domain.iter().all(|&x| (x as usize) < count.min(1 << 16)),
        "every cell needs a size and a domain",
    )?;
    let mut cells = vec![0.0; count];
    domain.iter().for_each(|&x| cells[x as usize] += 1.0);
    let step = counts.cells().div_ceil(PARTS).max(1);
    let parts = (0..counts.cells())
        .into_par_iter()
        .step_by(step)
        .map(|first| {
            control.check()?;
            Ok(Part::new(
                counts,
                first..counts.cells().min(first + step),
                sizes,
                domain,
            ))
        });
    let parts = parts.collect::<Result<Vec<_>>>()?;

    let features = (0..counts.features()).into_par_iter().map(|feature| {
        control.check()?;
        let mut entries = parts
            .iter()
            .map(|part| part.of(feature))
            .collect::<Vec<_>>()
            .concat();
        entries.sort_unstable();
        Ok(Ranking::new(&entries, &cells, sizes.is_some()).compare(&cells, weights))
    });
    let features = features.collect::<Result<Vec<_>>>()?;
    let table =
        |part: usize| Array2::from_shape_fn((count, features.len()), |(c, f)| features[f][c][part]);
    Ok(Markers {
        mean: table(0),
        detected: table(1),
        effect: table(2),
        auc: table(3),
    })
}

/// For each cell, the geometric mean of 1 + x, less 1. A few abundant proteins would dominate a total.
pub fn geometric_sizes(counts: &Counts) -> Vec<f64> {
    let size = |cell| {
        let mut sum = 0.0;
        counts.visit(cell, |_, value| sum += value.ln_1p());
        (sum / counts.features() as f64).exp_m1()
    };
    (0..counts.cells()).into_par_iter().map(size).collect()
}

/// A value in its upper 48 bits, which sort as the value does, and a domain in the rest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(i64);

impl Entry {
    fn new(value: f64, domain: u32) -> Self {
        Self(Self::flip(value.to_bits() as i64 + 0x8000) & !0xffff | i64::from(domain))
    }

    fn rank(self) -> i64 {
        self.0 >> 16
    }

    fn value(self) -> f64 {
        f64::from_bits((Self::flip(self.0) & !0xffff) as u64)
    }

    fn domain(self) -> usize {
        (self.0 & 0xffff) as usize
    }

    fn flip(bits: i64) -> i64 {
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    }
}

/// The entries of some cells, by feature.
struct Part {
    ends: Vec<usize>,
    entries: Vec<Entry>,
}

impl Part {
    fn new(
        counts: &Counts,
        cells: std::ops::Range<usize>,
        sizes: Option<&[f64]>,
        domain: &[u32],
    ) -> Self {
        let (mut ends, mut total) = (vec![0; counts.features()], 0);
        cells
            .clone()
            .for_each(|cell| counts.visit(cell, |feature, _| ends[feature] += 1));
        for end in &mut ends {
            (*end, total) = (total, total + *end);
        }
        let mut entries = vec![Entry::default(); total];
        for cell in cells {
            let size = sizes.map_or(1.0, |sizes| sizes[cell]);
            counts.visit(cell, |feature, value| {
                entries[ends[feature]] = Entry::new(value / size, domain[cell]);
                ends[feature] += 1;
            });
        }
        Self { ends, entries }
    }

    fn of(&self, feature: usize) -> &[Entry] {
        &self.entries[feature.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[feature]]
    }
}

/// One feature's totals in each domain.
struct Ranking {
    sums: Vec<f64>,
    squares: Vec<f64>,
    positive: Vec<f64>,
    /// The pairs of cells in which that of the row's domain comes later in the sorted values.
    /// Tied pairs count half.
    wins: Array2<f64>,
    passed: Vec<f64>,
}

impl Ranking {
    /// `entries` are sorted, and each domain has so many `cells`.
    fn new(entries: &[Entry], cells: &[f64], takes_log: bool) -> Self {
        let zero = vec![0.0; cells.len()];
        let mut found = Self {
            sums: zero.clone(),
            squares: zero.clone(),
            positive: zero.clone(),
            wins: Array2::zeros((cells.len(), cells.len())),
            passed: zero,
        };
        let mut zeros: Vec<(usize, f64)> = cells.iter().copied().enumerate().collect();
        entries
            .iter()
            .for_each(|entry| zeros[entry.domain()].1 -= 1.0);
        let (negative, positive) = entries.split_at(entries.partition_point(|entry| entry.0 < 0));
        found.pass_all(negative, takes_log);
        found.pass(&zeros, 0.0);
        found.pass_all(positive, takes_log);
        found
    }

    fn pass_all(&mut self, entries: &[Entry], takes_log: bool) {
        let mut tied = Vec::new();
        for equal in entries.chunk_by(|a, b| a.rank() == b.rank()) {
            tied.clear();
            tied.extend(
                equal
                    .chunk_by(Entry::eq)
                    .map(|run| (run[0].domain(), run.len() as f64)),
            );
            let value = equal[0].value();
            self.pass(
                &tied,
                if takes_log {
                    value.ln_1p() * std::f64::consts::LOG2_E
                } else {
                    value
                },
            );
        }
    }

    /// Takes in the next `value`, which so many cells of each of some domains are `tied` at.
    fn pass(&mut self, tied: &[(usize, f64)], value: f64) {
        tied.iter()
            .for_each(|&(domain, cells)| self.passed[domain] += 0.5 * cells);
        for &(domain, cells) in tied {
            let wins = self
                .wins
                .row_mut(domain)
                .into_slice()
                .expect("rows are contiguous");
            wins.iter_mut()
                .zip(&self.passed)
                .for_each(|(wins, below)| *wins += cells * below);
            self.sums[domain] += cells * value;
            self.squares[domain] += cells * value * value;
            self.positive[domain] += cells * f64::from(value > 0.0);
        }
        tied.iter()
            .for_each(|&(domain, cells)| self.passed[domain] += 0.5 * cells);
    }

    /// For each domain, the fields of [`Markers`] in their order.
    fn compare(&self, cells: &[f64], weights: &Weights) -> Vec<[f64; 4]> {
        let means: Vec<f64> = self
            .sums
            .iter()
            .zip(cells)
            .map(|(sum, cells)| sum / cells)
            .collect();
        let variance =
            |a: usize| (self.squares[a] - self.sums[a] * means[a]).max(0.0) / (cells[a] - 1.0);
        let effect = |a: usize, b: usize| match means[a] - means[b] {
            gap if gap.abs() <= 1e-12 * means[a].abs() => 0.0,
            gap => match 0.5 * (variance(a) + variance(b)) {
                pooled if pooled > 1e-9 * gap * gap => gap / pooled.sqrt(),
                // Neither varies, so the effect is as if one cell were like the other domain's.
                _ => gap.signum() * (cells[a] + cells[b]).sqrt(),
            },
        };
        let summary = |a: usize| {
            let sum = |weights: ArrayView2<f64>, of: &dyn Fn(usize) -> f64| {
                let weighted = weights.index_axis_move(Axis(0), a).into_iter().enumerate();
                weighted
                    .filter(|x| *x.1 > 0.0)
                    .map(|(b, weight)| weight * of(b))
                    .sum()
            };
            [
                means[a],
                self.positive[a] / cells[a],
                sum(weights.effect, &|b| effect(a, b)),
                sum(weights.auc, &|b| self.wins[[a, b]] / (cells[a] * cells[b])),
            ]
        };
        (0..cells.len()).map(summary).collect()
    }
}
