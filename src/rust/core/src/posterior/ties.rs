//! How the groups of each draw lie in the domains.

use ndarray::{Array2, Array3, ArrayView1, Axis, s};
use rayon::prelude::*;

use super::Draws;
use crate::error::require;
use crate::labels::label_range;
use crate::profile::plus;
use crate::simd::vectorised;
use crate::{Calibration, Control, Result};

/// Histories in one unit of parallel work.
const CHUNK: usize = 1024;
/// Domains whose votes are added at once.
const ACROSS: usize = 8;

#[derive(Debug, Clone, PartialEq)]
pub struct Ties {
    /// Cells by draw, by their group in it, and by domain.
    pub counts: Array3<f32>,
}

impl Ties {
    /// `domains` has a label for each cell of the `draws`.
    pub fn new(draws: &Draws, domains: &[u8]) -> Self {
        let count = label_range(domains);
        let mut counts = Array3::zeros((draws.count(), label_range(&draws.labels), count));
        let tables = counts.axis_iter_mut(Axis(0)).into_par_iter().enumerate();
        tables.for_each(|(index, mut table)| {
            let (draw, table) = (
                draws.draw(index),
                table.as_slice_mut().expect("tables are contiguous"),
            );
            for (&history, &domain) in draws.history.iter().zip(domains) {
                table[usize::from(draw[history as usize]) * count + usize::from(domain)] += 1.0;
            }
        });
        Self { counts }
    }

    /// For so many `draws` whose groups are the `domains` themselves.
    pub fn identity(draws: usize, domains: usize) -> Self {
        let counts =
            Array3::from_shape_fn((draws, domains, domains), |(_, a, b)| f32::from(a == b));
        Self { counts }
    }

    pub fn domains(&self) -> usize {
        self.counts.len_of(Axis(2))
    }

    /// With these `domains` alone, in their order.
    pub fn select(&self, domains: &[u8]) -> Self {
        let (draws, groups, _) = self.counts.dim();
        let count =
            |(draw, group, new): (_, _, usize)| self.counts.get([draw, group, domains[new].into()]);
        Self {
            counts: Array3::from_shape_fn((draws, groups, domains.len()), |at| {
                *count(at).unwrap_or(&0.0)
            }),
        }
    }

    /// Domains by domains: the pairs of their cells that share a group, in the average draw.
    pub fn pairs(&self) -> Array2<f64> {
        let (draws, groups, domains) = self.counts.dim();
        let stacked = self
            .counts
            .mapv(f64::from)
            .into_shape_clone((draws * groups, domains));
        let stacked = stacked.expect("the size is the same");
        stacked.t().dot(&stacked) / draws as f64
    }

    /// For each domain, the share of draws with a group that matches it at a Jaccard index above a half.
    pub fn support(&self) -> Vec<f64> {
        let mut support = vec![0.0; self.domains()];
        for table in self.counts.outer_iter() {
            let (groups, domains) = (table.sum_axis(Axis(1)), table.sum_axis(Axis(0)));
            for ((group, domain), both) in table.indexed_iter() {
                support[domain] += f64::from(3.0 * both > groups[group] + domains[domain]);
            }
        }
        let draws = self.counts.len_of(Axis(0)) as f64;
        support.into_iter().map(|held| held / draws).collect()
    }

    /// For each history, the domain that holds most of its groups' cells, on average over the draws.
    pub fn vote(&self, draws: &Draws, control: &Control) -> Result<Vec<u8>> {
        let mut chosen = vec![0; draws.weights.len()];
        self.tally(draws, &mut chosen, 1, control, |votes, chosen| {
            chosen[0] =
                (0..votes.len()).fold(0, |a, b| if votes[b] > votes[a] { b } else { a }) as u8;
        })?;
        Ok(chosen)
    }

    /// Histories by domains: those averages, over the draws in which its group has any cells.
    pub fn shares(&self, draws: &Draws, control: &Control) -> Result<Array2<f32>> {
        let mut shares = Array2::zeros((draws.weights.len(), self.domains()));
        let flat = shares.as_slice_mut().expect("rows are contiguous");
        self.tally(draws, flat, self.domains(), control, |votes, shares| {
            let total = votes.iter().sum::<f32>().max(f32::MIN_POSITIVE);
            shares
                .iter_mut()
                .zip(votes)
                .for_each(|(share, x)| *share = x / total);
        })?;
        Ok(shares)
    }

    /// For each history, the share of draws that put it apart from its `chosen` domain.
    ///
    /// A draw counts in full if the cell's group is mostly another domain, and also its domain is
    /// mostly in another group. With only one of those, it merges or splits the domain. A cell that
    /// goes to a domain with the same one of the `names` stays.
    pub fn uncertainty(
        &self,
        draws: &Draws,
        chosen: &[u8],
        names: &[u8],
        calibration: &Calibration,
    ) -> Result<Vec<f32>> {
        self.check(draws)?;
        let count = self.domains();
        require(
            names.len() == count && label_range(chosen) <= count,
            super::DAMAGED,
        )?;
        let table = |counts: ndarray::ArrayView2<f32>| {
            let [leaders, homes] = [Axis(1), Axis(0)].map(|axis| counts.map_axis(axis, largest));
            let apart = |group: usize, domain: usize| match (
                leaders.get(group) == Some(&Some(domain)),
                homes[domain] == Some(group),
            ) {
                (true, true) => 0.0,
                (false, false) => 1.0,
                _ => calibration.regrouping_weight,
            };
            // One more row serves the groups that these tables have never seen.
            Array2::from_shape_fn((counts.nrows() + 1, count), |(group, domain)| {
                let namesakes = (0..count).filter(|&other| names[other] == names[domain]);
                namesakes
                    .map(|other| apart(group, other))
                    .fold(1.0, f32::min)
            })
        };
        let tables: Vec<_> = self
            .counts
            .axis_iter(Axis(0))
            .into_par_iter()
            .map(table)
            .collect();
        let mut sums = vec![0.0; chosen.len()];
        sums.par_chunks_mut(CHUNK)
            .enumerate()
            .for_each(|(chunk, sums)| {
                for (index, table) in tables.iter().enumerate() {
                    let cells = draws.draw(index)[chunk * CHUNK..]
                        .iter()
                        .zip(&chosen[chunk * CHUNK..]);
                    for (sum, (&group, &domain)) in sums.iter_mut().zip(cells) {
                        *sum += table[[usize::from(group).min(table.nrows() - 1), domain.into()]];
                    }
                }
                sums.iter_mut().for_each(|sum| *sum /= tables.len() as f32);
            });
        Ok(sums)
    }

    fn check(&self, draws: &Draws) -> Result<()> {
        require(
            self.counts.len_of(Axis(0)) == draws.count() && self.domains() > 0,
            super::DAMAGED,
        )
    }

    /// Turns the votes of each history into `width` values of `out`.
    fn tally<T: Send>(
        &self,
        draws: &Draws,
        out: &mut [T],
        width: usize,
        control: &Control,
        reduce: impl Fn(&[f32], &mut [T]) + Sync,
    ) -> Result<()> {
        self.check(draws)?;
        let (banks, groups) = (self.domains().div_ceil(ACROSS), self.counts.len_of(Axis(1)));
        let mut shares = vec![[0.0; ACROSS]; draws.count() * (groups + 1) * banks];
        for (draw, table) in shares.chunks_mut((groups + 1) * banks).enumerate() {
            for (row, counts) in table
                .chunks_mut(banks)
                .zip(self.counts.slice(s![draw, .., ..]).rows())
            {
                let cells = counts.sum().max(f32::MIN_POSITIVE);
                (row.as_flattened_mut().iter_mut().zip(counts))
                    .for_each(|(share, x)| *share = x / cells);
            }
        }
        out.par_chunks_mut(width * CHUNK)
            .enumerate()
            .try_for_each(|(chunk, out)| {
                let mut votes = vec![[0.0; ACROSS]; out.len() / width * banks];
                vectorised(
                    #[inline(always)]
                    || {
                        for (draw, table) in shares.chunks((groups + 1) * banks).enumerate() {
                            for (votes, &group) in votes
                                .chunks_mut(banks)
                                .zip(&draws.draw(draw)[chunk * CHUNK..])
                            {
                                let row = &table[usize::from(group).min(groups) * banks..];
                                for (sum, shares) in votes.iter_mut().zip(row) {
                                    *sum = plus(*sum, shares);
                                }
                            }
                        }
                    },
                );
                for (votes, out) in votes.chunks(banks).zip(out.chunks_mut(width)) {
                    reduce(&votes.as_flattened()[..self.domains()], out);
                }
                control.check()
            })
    }
}

/// The place of the largest of some `counts`, unless all are 0.
pub fn largest(counts: ArrayView1<f32>) -> Option<usize> {
    let best = (0..counts.len()).reduce(|a, b| if counts[b] > counts[a] { b } else { a });
    best.filter(|&best| counts[best] > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const DOMAINS: [u8; 8] = [0, 0, 0, 0, 0, 1, 1, 1];

    /// The domains under other numbers, with one cell moved, merged, and with the first one split.
    fn draws() -> Draws {
        let draws: [&[u8]; 4] = [
            &[1, 1, 1, 1, 1, 0, 0, 0],
            &[0, 0, 0, 0, 1, 1, 1, 1],
            &[0; 8],
            &[2, 2, 0, 0, 0, 1, 1, 1],
        ];
        Draws::new(&draws, &Control::default()).unwrap()
    }

    #[test]
    fn support_is_the_share_of_draws_with_a_jaccard_index_above_a_half() {
        // The merged draw has 5/8 with the first domain and 3/8 with the second.
        assert_eq!(Ties::new(&draws(), &DOMAINS).support(), [1.0, 0.75]);
    }

    #[test]
    fn pairs_are_the_co_membership_summed_over_domains() {
        let together = draws().co_membership(&Vec::from_iter(0..8), &Control::default());
        let mut expected = Array2::<f64>::zeros((2, 2));
        for (index, share) in together.unwrap().into_iter().enumerate() {
            expected[[DOMAINS[index / 8].into(), DOMAINS[index % 8].into()]] += share;
        }
        assert_eq!(Ties::new(&draws(), &DOMAINS).pairs(), expected);
    }

    #[test]
    fn a_move_counts_in_full_and_a_merge_or_split_in_part() {
        let (draws, calibration) = (draws(), Calibration::default());
        let ties = Ties::new(&draws, &DOMAINS);
        let chosen = ties.vote(&draws, &Control::default()).unwrap();
        assert_eq!(draws.for_cells(&chosen), DOMAINS);
        let found = |names| {
            draws.for_cells(&(ties.uncertainty(&draws, &chosen, names, &calibration)).unwrap())
        };
        let part = calibration.regrouping_weight / 4.0;
        assert_eq!(
            found(&[0, 1]),
            [part, part, 0.0, 0.0, 0.25, part, part, part]
        );
        assert_eq!(found(&[0, 0])[2..], [0.0; 6]);
    }
}
