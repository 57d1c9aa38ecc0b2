//! The spatially aware adjusted Rand index (Yan et al. 2025), in linear time.
//!
//! The index needs exp(−d²) summed over the pairs of cells in a group. Along one axis,
//! exp(−(s − t)²) = Σₖ φₖ(s) φₖ(t) with φₖ(t) = exp(−t²) (√2 t)ᵏ / √k!, so that sum is a squared
//! norm of sums over single cells.

use super::{Contingency, pairs};
use crate::error::ensure;
use crate::{Control, Result};

/// On [−½, ½] the series' remainder is below 2⁻¹⁴ / 14! < 1e-15.
const TERMS: usize = 14;
/// The most that a pair can score when the labellings disagree on it.
const CREDIT: f64 = 0.8;

/// spARI of `domain` against `truth`, for cells at finite positions `x`, `y`.
pub fn spari(
    truth: &[u32],
    domain: &[u32],
    x: &[f64],
    y: &[f64],
    control: &Control,
) -> Result<f64> {
    let table = Contingency::new(truth, domain)?;
    let n = truth.len();
    ensure(
        x.len() == n && y.len() == n,
        "the labels and the coordinates differ in length",
    )?;
    if table.is_match() {
        return Ok(1.0);
    }
    let (x, y) = (centred(x), centred(y));
    let nearness = |label: &dyn Fn(usize) -> (u32, u32)| {
        sum_over_groups(n, label, |group| kernel_sum(group, &x, &y, control))
    };
    let near_all = nearness(&|_| (0, 0))?;
    let near_truth = nearness(&|i| (truth[i], 0))?;
    let near_domain = nearness(&|i| (0, domain[i]))?;
    let near_both = nearness(&|i| (truth[i], domain[i]))?;

    // A disagreeing pair at distance 0 scores nothing, though the kernel is 1 there.
    let coincident = |label: &dyn Fn(usize) -> (u32, u32)| {
        let key = |i: usize| (x[i].to_bits(), y[i].to_bits(), label(i));
        sum_over_groups(n, key, |group| Ok(pairs(group.len() as u64)))
    };
    let stacked = coincident(&|i| (0, domain[i]))? - coincident(&|i| (truth[i], domain[i]))?;

    let all = pairs(n as u64);
    let [in_truth, in_domain, in_both] = table.pairs_together();
    let agreed = all - in_truth - in_domain + 2.0 * in_both;
    let joined = near_domain - near_both - stacked;
    let split = (in_truth - in_both) - (near_truth - near_both);
    let index = (agreed + CREDIT * (joined + split)) / all;

    let (p, q, near) = (in_truth / all, in_domain / all, near_all / all);
    let expected = p * q
        + (1.0 - p) * (1.0 - q)
        + CREDIT * ((1.0 - p) * q * near + p * (1.0 - q) * (1.0 - near));
    Ok((index - expected) / (1.0 - expected))
}

/// Rescales to [−½, ½]; a constant axis adds no distance.
fn centred(values: &[f64]) -> Vec<f64> {
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let span = (high - low).max(f64::MIN_POSITIVE);
    values.iter().map(|v| (v - low) / span - 0.5).collect()
}

/// Sums `score` over the groups of cells that share a key.
fn sum_over_groups<K: Ord>(
    n: usize,
    key: impl Fn(usize) -> K,
    score: impl Fn(&[usize]) -> Result<f64>,
) -> Result<f64> {
    let mut cells: Vec<usize> = (0..n).collect();
    cells.sort_by_cached_key(|&i| key(i));
    cells.chunk_by(|&i, &j| key(i) == key(j)).map(score).sum()
}

/// The sum of exp(−d²) over the unordered pairs of `cells`.
fn kernel_sum(cells: &[usize], x: &[f64], y: &[f64], control: &Control) -> Result<f64> {
    control.check()?;
    let mut moments = [[0.0; TERMS]; TERMS];
    for &cell in cells {
        let along_y = basis(y[cell]);
        for (row, along_x) in moments.iter_mut().zip(basis(x[cell])) {
            for (moment, along_y) in row.iter_mut().zip(along_y) {
                *moment += along_x * along_y;
            }
        }
    }
    let ordered: f64 = moments.as_flattened().iter().map(|m| m * m).sum();
    Ok(0.5 * (ordered - cells.len() as f64))
}

fn basis(t: f64) -> [f64; TERMS] {
    let mut values = [(-t * t).exp(); TERMS];
    for k in 1..TERMS {
        values[k] = values[k - 1] * t * (2.0 / k as f64).sqrt();
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_is_the_kernel_across_the_whole_square() {
        let grid = || (0..=20).map(|i| f64::from(i) / 20.0 - 0.5);
        for (s, t) in grid().flat_map(|s| grid().map(move |t| (s, t))) {
            let series: f64 = basis(s).iter().zip(basis(t)).map(|(a, b)| a * b).sum();
            assert!((series - (-(s - t) * (s - t)).exp()).abs() < 2e-15);
        }
    }
}
