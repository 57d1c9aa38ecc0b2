//! A point estimate of the domains, with each cell's affinity to them and its uncertainty.

use rayon::prelude::*;

use super::Draws;
use crate::error::{ensure, require};
use crate::labels::{label_range, renumbered};
use crate::{Control, Result};

/// Histories in one unit of parallel work.
const CHUNK: usize = 1024;

/// A partition taken as the domains, which are numbered from the largest.
///
/// A cell's affinity to a domain is its mean co-membership with the other cells there. A cell that
/// is a domain on its own has none, and gets the share of draws in which it is alone.
pub struct Estimate<'a> {
    draws: &'a Draws,
    /// The domain of each history.
    domain: Vec<u8>,
    sizes: Vec<u32>,
    /// The group in which each domain is reported.
    groups: Vec<u8>,
    /// For each draw, its labels crossed with the domains.
    tables: Vec<Vec<u32>>,
}

impl<'a> Estimate<'a> {
    /// `labels` has one for each history, as a draw has.
    pub fn new(draws: &'a Draws, labels: &[u8]) -> Result<Self> {
        require(
            labels.len() == draws.weights.len(),
            "the stored domains do not belong to the draws; fit the model again",
        )?;
        let range = label_range(&draws.labels);
        let order = draws.ranked(labels);
        let (domain, mut sizes) = (renumbered(labels, &order), vec![0; order.len()]);
        (domain.iter().zip(&draws.weights)).for_each(|(&x, cells)| sizes[usize::from(x)] += cells);
        let cross = |draw| draws.contingency(draws.draw(draw), &domain, [range, sizes.len()]);
        let tables = (0..draws.count()).into_par_iter().map(cross).collect();
        Ok(Self {
            draws,
            groups: (0..=u8::MAX).take(sizes.len()).collect(),
            domain,
            sizes,
            tables,
        })
    }

    /// Reports affinities to `groups` of the domains: the sum over each group, up to 1.
    pub fn grouped(self, groups: Vec<u8>) -> Result<Self> {
        ensure(
            groups.len() == self.sizes.len(),
            "every domain needs a group",
        )?;
        Ok(Self { groups, ..self })
    }

    pub fn domains(&self) -> usize {
        label_range(&self.groups)
    }

    /// The domain of each cell.
    pub fn labels(&self) -> Vec<u8> {
        self.draws.for_cells(&self.domain)
    }

    /// One minus each cell's highest affinity.
    pub fn uncertainty(&self, control: &Control) -> Result<Vec<f64>> {
        let uncertainty = |row: &[f64], out: &mut [f64]| {
            out[0] = 1.0 - row.iter().copied().fold(0.0, f64::max);
        };
        Ok(self.draws.for_cells(&self.reduce(1, uncertainty, control)?))
    }

    /// The cells by domains matrix of affinities, in column order.
    pub fn affinity(&self, control: &Control) -> Result<Vec<f64>> {
        let count = self.domains();
        let rows = self.reduce(count, |row, out| out.copy_from_slice(row), control)?;
        let mut matrix = Vec::with_capacity(count * self.draws.cells());
        for domain in 0..count {
            matrix.extend(
                self.draws
                    .history
                    .iter()
                    .map(|&i| rows[i as usize * count + domain]),
            );
        }
        Ok(matrix)
    }

    /// Turns the affinities of each history into `width` numbers.
    fn reduce(
        &self,
        width: usize,
        reduce: impl Fn(&[f64], &mut [f64]) + Sync,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let mut result = vec![0.0; width * self.domain.len()];
        result
            .par_chunks_mut(width * CHUNK)
            .enumerate()
            .try_for_each(|(chunk, result)| {
                let (mut row, mut sums) = (vec![0.0; self.sizes.len()], vec![0.0; self.domains()]);
                for (offset, out) in result.chunks_mut(width).enumerate() {
                    self.affinities(chunk * CHUNK + offset, &mut row);
                    sums.fill(0.0);
                    for (affinity, &group) in row.iter().zip(&self.groups) {
                        let sum: &mut f64 = &mut sums[usize::from(group)];
                        *sum = (*sum + affinity).min(1.0);
                    }
                    reduce(&sums, out);
                }
                control.check()
            })?;
        Ok(result)
    }

    fn affinities(&self, history: usize, row: &mut [f64]) {
        let (count, draws) = (self.sizes.len(), self.tables.len() as f64);
        let labels = self.draws.labels[history..]
            .iter()
            .step_by(self.domain.len());
        let companions = labels.zip(&self.tables);
        let companions = companions.map(|(&x, table)| &table[usize::from(x) * count..][..count]);
        row.fill(0.0);
        for counts in companions.clone() {
            row.iter_mut()
                .zip(counts)
                .for_each(|(sum, &count)| *sum += f64::from(count));
        }
        let own = usize::from(self.domain[history]);
        for (domain, (sum, &size)) in row.iter_mut().zip(&self.sizes).enumerate() {
            *sum = if domain != own {
                *sum / (draws * f64::from(size))
            } else if size > 1 {
                (*sum - draws) / (draws * f64::from(size - 1))
            } else {
                let alone = companions
                    .clone()
                    .filter(|counts| counts.iter().sum::<u32>() == 1);
                alone.count() as f64 / draws
            };
        }
    }
}
