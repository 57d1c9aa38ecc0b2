//! Gaussian blocks of unit precision on the cells' profiles, with their means integrated out.

use std::array::from_fn;

use super::{Likelihood, Regroup};
use crate::simd::ln;
use crate::{Control, Result};

/// Domains scored by one pass of vector instructions.
const BANK: usize = 16;

/// The means of up to [`BANK`] domains, and what turns a distance from them into a score.
#[derive(Clone)]
#[repr(align(64))]
struct Bank<const D: usize> {
    /// A row for each dimension, so that one cell meets all the means at once.
    means: [[f32; BANK]; D],
    precision: [f32; BANK],
    offset: [f32; BANK],
}

#[derive(Clone)]
struct Domain<const D: usize> {
    size: f64,
    sum: [f64; D],
    /// The precision and offset for a cell that the mean already includes.
    for_member: (f32, f32),
}

/// Each profile is N(mean of its domain, I), and each mean N(0, I / `strength`).
pub struct Profiles<'a, const D: usize> {
    rows: &'a [[f32; D]],
    /// How many of the `D` columns are data; the others are zero.
    dimensions: f64,
    strength: f64,
    /// Half the squared length of all rows.
    energy: f64,
    /// The domains, then an empty one that stands for a new domain.
    domains: Vec<Domain<D>>,
    banks: Vec<Bank<D>>,
}

impl<'a, const D: usize> Profiles<'a, D> {
    /// `energy` is half the sum of the squares of `rows`.
    pub fn new(rows: &'a [[f32; D]], dimensions: usize, strength: f64, energy: f64) -> Self {
        Self {
            rows,
            dimensions: dimensions as f64,
            strength,
            energy,
            domains: Vec::new(),
            banks: Vec::new(),
        }
    }

    fn open(&mut self) {
        self.domains.push(Domain {
            size: 0.0,
            sum: [0.0; D],
            for_member: (0.0, 0.0),
        });
        let blank = Bank {
            means: [[0.0; BANK]; D],
            precision: [0.0; BANK],
            offset: [0.0; BANK],
        };
        self.banks.resize(self.domains.len().div_ceil(BANK), blank);
        self.refresh(self.domains.len() - 1);
    }

    fn refresh(&mut self, index: usize) {
        let (domain, bank) = (&mut self.domains[index], &mut self.banks[index / BANK]);
        let (lane, mass) = (index % BANK, domain.size + self.strength);
        let share = 1.0 / mass;
        for (row, sum) in bank.means.iter_mut().zip(&domain.sum) {
            row[lane] = (sum * share) as f32;
        }
        let (joining, staying) = (mass / (mass + 1.0), 1.0 - share);
        bank.precision[lane] = (0.5 * joining) as f32;
        bank.offset[lane] = (0.5 * self.dimensions * ln(joining)) as f32;
        let offset = 0.5 * self.dimensions * ln(staying);
        domain.for_member = ((0.5 / staying) as f32, offset as f32);
    }

    /// What a domain adds to the log-likelihood.
    fn evidence(&self, size: f64, sum: [f64; D]) -> f64 {
        let mass = size + self.strength;
        let length: f64 = sum.iter().map(|x| x * x).sum();
        0.5 * (length / mass + self.dimensions * (self.strength / mass).ln())
    }

    fn evidence_of(&self, index: usize) -> f64 {
        self.evidence(self.domains[index].size, self.domains[index].sum)
    }

    #[inline(always)]
    fn total(&self, cells: &[u32]) -> [f64; D] {
        cells.iter().fold([0.0; D], |sum, &cell| {
            from_fn(|k| sum[k] + f64::from(self.rows[cell as usize][k]))
        })
    }
}

impl<const D: usize> Bank<D> {
    #[inline(always)]
    fn squared_distances(&self, row: &[f32; D]) -> [f32; BANK] {
        // Four sums in turn keep the adders busy.
        let mut sums = [[0.0f32; BANK]; 4];
        for (means, values) in
            (pulp::as_arrays::<4, _>(&self.means).0.iter()).zip(pulp::as_arrays::<4, _>(row).0)
        {
            for part in 0..4 {
                for lane in 0..BANK {
                    let gap = values[part] - means[part][lane];
                    sums[part][lane] += gap * gap;
                }
            }
        }
        from_fn(|lane| (sums[0][lane] + sums[1][lane]) + (sums[2][lane] + sums[3][lane]))
    }
}

impl<const D: usize> Likelihood for Profiles<'_, D> {
    fn assign(&mut self, labels: &[u8], domains: usize, control: &Control) -> Result<()> {
        const { assert!(D % 4 == 0) };
        self.domains.clear();
        (0..=domains).for_each(|_| self.open());
        for (row, &label) in self.rows.iter().zip(labels) {
            let domain = &mut self.domains[usize::from(label)];
            domain.size += 1.0;
            domain.sum = from_fn(|k| domain.sum[k] + f64::from(row[k]));
        }
        (0..domains).for_each(|index| self.refresh(index));
        control.check()
    }

    #[inline(always)]
    fn add_scores(&mut self, cell: usize, own: usize, scores: &mut [f64]) {
        let (row, domain) = (&self.rows[cell], &self.domains[own]);
        let before = scores[own];
        let mut from_own = 0.0;
        for (index, (bank, scores)) in self.banks.iter().zip(scores.chunks_mut(BANK)).enumerate() {
            let distances = bank.squared_distances(row);
            let gains: [f32; BANK] =
                from_fn(|lane| bank.offset[lane] - bank.precision[lane] * distances[lane]);
            for (score, gain) in scores.iter_mut().zip(gains) {
                *score += f64::from(gain);
            }
            if index == own / BANK {
                from_own = distances[own % BANK];
            }
        }
        scores[own] = before
            + if domain.size > 1.0 {
                f64::from(domain.for_member.1 - domain.for_member.0 * from_own)
            } else {
                // A lone cell's mean is too close to it for f32 to hold the distance.
                let length: f64 = domain.sum.iter().map(|x| x * x).sum();
                self.evidence(1.0, domain.sum) - 0.5 * length
            };
    }

    fn transfer(&mut self, cells: &[u32], from: usize, to: usize) {
        if to + 1 == self.domains.len() {
            self.open();
        }
        let moved = self.total(cells);
        for (index, sign) in [(from, -1.0), (to, 1.0)] {
            let domain = &mut self.domains[index];
            domain.size += sign * cells.len() as f64;
            domain.sum = from_fn(|k| domain.sum[k] + sign * moved[k]);
            self.refresh(index);
        }
    }

    fn close(&mut self, domain: usize) {
        self.domains.pop();
        self.domains.swap_remove(domain);
        self.open();
        self.refresh(domain);
    }

    fn log_likelihood(&self) -> f64 {
        let domains = 0..self.domains.len();
        domains.map(|index| self.evidence_of(index)).sum::<f64>() - self.energy
    }
}

impl<const D: usize> Regroup for Profiles<'_, D> {
    fn merge_gain(&self, first: usize, second: usize) -> f64 {
        let (a, b) = (&self.domains[first], &self.domains[second]);
        self.evidence(a.size + b.size, from_fn(|k| a.sum[k] + b.sum[k]))
            - self.evidence_of(first)
            - self.evidence_of(second)
    }

    fn split_gain(&self, cells: &[u32], from: usize) -> f64 {
        let (whole, part, size) = (&self.domains[from], self.total(cells), cells.len() as f64);
        self.evidence(size, part)
            + self.evidence(whole.size - size, from_fn(|k| whole.sum[k] - part[k]))
            - self.evidence_of(from)
    }

    fn profile(&self, cell: usize) -> &[f32] {
        &self.rows[cell]
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;
    use crate::simd::vectorised;

    #[test]
    fn scores_are_changes_in_log_likelihood_on_any_instruction_set() {
        let (mut rng, domains) = (stream(1, 0), BANK + 4);
        let rows: Vec<[f32; 8]> = (0..70)
            .map(|_| from_fn(|_| rng.random_range(-3.0..3.0)))
            .collect();
        let labels: Vec<u8> = (0..70).map(|cell| (cell % domains) as u8).collect();
        let mut model = Profiles::new(&rows, 8, 0.1, 0.0);
        model.assign(&labels, domains, &Control::default()).unwrap();
        for (cell, own) in labels.iter().map(|&label| usize::from(label)).enumerate() {
            let (mut fast, mut portable) = (vec![0.0; domains], vec![0.0; domains]);
            vectorised(
                #[inline(always)]
                || model.add_scores(cell, own, &mut fast),
            );
            pulp::Arch::Scalar.dispatch(|| model.add_scores(cell, own, &mut portable));
            assert_eq!(fast, portable);
            let before = model.log_likelihood();
            for other in (0..domains).filter(|&other| other != own) {
                model.transfer(&[cell as u32], own, other);
                let change = model.log_likelihood() - before;
                assert!((fast[other] - fast[own] - change).abs() < 1e-4);
                model.transfer(&[cell as u32], other, own);
            }
        }
    }
}
