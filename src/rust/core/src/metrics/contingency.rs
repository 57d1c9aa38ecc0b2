//! The cross-tabulation of two labellings, and the adjusted Rand index.

use super::{group_sizes, pairs};
use crate::Result;
use crate::error::ensure;

/// Counts of cells by pair of labels. Only occupied entries are kept, so memory is linear in the
/// number of cells however many labels there are.
#[derive(Debug, Clone)]
pub struct Contingency {
    rows: Vec<u64>,
    columns: Vec<u64>,
    entries: Vec<(usize, usize, u64)>,
}

impl Contingency {
    pub fn new(rows: &[u32], columns: &[u32]) -> Result<Self> {
        ensure(
            rows.len() == columns.len(),
            "the two labellings differ in length",
        )?;
        let mut both: Vec<_> = rows.iter().copied().zip(columns.iter().copied()).collect();
        both.sort_unstable();
        let entries = both
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0].0 as usize, run[0].1 as usize, run.len() as u64))
            .collect();
        Ok(Self {
            rows: group_sizes(rows),
            columns: group_sizes(columns),
            entries,
        })
    }

    pub fn cells(&self) -> u64 {
        self.rows.iter().sum()
    }

    pub fn row_sizes(&self) -> &[u64] {
        &self.rows
    }

    pub fn column_sizes(&self) -> &[u64] {
        &self.columns
    }

    /// `(row, column, count)` of each occupied entry, in row-major order.
    pub fn entries(&self) -> &[(usize, usize, u64)] {
        &self.entries
    }

    /// Whether the labellings are the same partition, whatever their numbering.
    pub fn is_match(&self) -> bool {
        self.entries
            .iter()
            .all(|&(row, column, count)| count == self.rows[row] && count == self.columns[column])
    }

    /// The pairs of cells that share a row label, a column label, and both.
    pub fn pairs_together(&self) -> [f64; 3] {
        [
            self.rows.iter().map(|&size| pairs(size)).sum(),
            self.columns.iter().map(|&size| pairs(size)).sum(),
            self.entries.iter().map(|entry| pairs(entry.2)).sum(),
        ]
    }

    /// The adjusted Rand index: 1 for the same partition, 0 on average for unrelated ones.
    pub fn ari(&self) -> f64 {
        if self.is_match() {
            return 1.0;
        }
        let [rows, columns, both] = self.pairs_together();
        let expected = rows * (columns / pairs(self.cells()));
        (both - expected) / (0.5 * (rows + columns) - expected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ari_matches_a_hand_count() {
        // Of 6 pairs, 2 share a row, 1 a column and 1 both: (1 - 1/3) / (3/2 - 1/3).
        let table = Contingency::new(&[0, 0, 1, 1], &[0, 0, 1, 3]).unwrap();
        assert_eq!(table.entries(), [(0, 0, 2), (1, 1, 1), (1, 3, 1)]);
        assert!((table.ari() - 4.0 / 7.0).abs() < 1e-15);
    }

    #[test]
    fn trivial_partitions_match_themselves() {
        for labels in [[2, 2, 2], [0, 1, 2]] {
            assert_eq!(Contingency::new(&labels, &labels).unwrap().ari(), 1.0);
        }
    }

    #[test]
    fn unequal_lengths_are_refused() {
        assert!(Contingency::new(&[0], &[0, 1]).is_err());
    }
}
