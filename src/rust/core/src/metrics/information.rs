//! Scores built on the mutual information of two labellings.

use statrs::function::factorial::ln_binomial;

use super::Contingency;
use crate::{Control, Result};

/// Normalisation is by the arithmetic mean of the two entropies.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Information {
    /// Adjusted mutual information.
    pub ami: f64,
    /// Normalised mutual information.
    pub nmi: f64,
    /// The share of the rows' entropy that the columns explain.
    pub homogeneity: f64,
}

impl Information {
    pub fn new(table: &Contingency, control: &Control) -> Result<Self> {
        if table.is_match() {
            return Ok(Self {
                ami: 1.0,
                nmi: 1.0,
                homogeneity: 1.0,
            });
        }
        let n = table.cells();
        let (rows, columns) = (table.row_sizes(), table.column_sizes());
        let mutual: f64 = table
            .entries()
            .iter()
            .map(|&(row, column, count)| term(count, rows[row], columns[column], n))
            .sum();
        let row_entropy = entropy(rows, n);
        let most = 0.5 * (row_entropy + entropy(columns, n));
        let chance = expected_information(table, control)?;
        Ok(Self {
            ami: (mutual - chance) / (most - chance),
            nmi: mutual / most,
            homogeneity: if row_entropy > 0.0 {
                mutual / row_entropy
            } else {
                1.0
            },
        })
    }
}

/// What an entry of `count` cells, with margins `a` and `b`, adds to the mutual information.
fn term(count: u64, a: u64, b: u64, n: u64) -> f64 {
    count as f64 / n as f64 * ((count * n) as f64 / (a * b) as f64).ln()
}

fn entropy(sizes: &[u64], n: u64) -> f64 {
    let occupied = sizes.iter().filter(|&&size| size > 0);
    occupied.map(|&size| term(size, size, size, n)).sum()
}

/// The mean mutual information over shuffles, under which each entry is hypergeometric.
fn expected_information(table: &Contingency, control: &Control) -> Result<f64> {
    let n = table.cells();
    let columns = distinct(table.column_sizes());
    let mut total = 0.0;
    for (a, times_a) in distinct(table.row_sizes()) {
        for &(b, times_b) in &columns {
            control.check()?;
            let ways = ln_binomial(n, b);
            let mean: f64 = ((a + b).saturating_sub(n).max(1)..=a.min(b))
                .map(|count| {
                    let chance = ln_binomial(a, count) + ln_binomial(n - a, b - count) - ways;
                    chance.exp() * term(count, a, b, n)
                })
                .sum();
            total += times_a * times_b * mean;
        }
    }
    Ok(total)
}

/// Each size with its multiplicity, which keeps many tiny groups cheap.
fn distinct(sizes: &[u64]) -> Vec<(u64, f64)> {
    let mut sizes = sizes.to_vec();
    sizes.sort_unstable();
    let runs = sizes.chunk_by(|a, b| a == b);
    runs.map(|run| (run[0], run.len() as f64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ami_averages_zero_over_every_shuffle() {
        let truth = [0, 0, 0, 0, 1, 1, 3];
        let shuffles: Vec<Contingency> = (0..3u32.pow(7))
            .map(|code| (0..7).map(|i| code / 3u32.pow(i) % 3).collect::<Vec<_>>())
            .map(|labels| Contingency::new(&truth, &labels).unwrap())
            .filter(|table| table.column_sizes() == [2, 2, 3])
            .collect();
        assert_eq!(shuffles.len(), 210);
        let ami = |table| Information::new(table, &Control::default()).unwrap().ami;
        assert!(shuffles.iter().map(ami).sum::<f64>().abs() < 1e-10);
    }
}
