//! Multipliers that bring the counts of new batches to the fitted cells' pseudo-bulk.

use ndarray::{Array2, ArrayView2, Axis, Zip};

/// A total from this many cells is half trusted.
const HALF_TRUST: f64 = 10.0;

/// Totals by feature (rows) and batch (columns).
pub struct Totals<'a> {
    pub sums: ArrayView2<'a, f64>,
    /// The cells in which a feature is not zero.
    pub detected: ArrayView2<'a, f64>,
}

impl Totals<'_> {
    /// The log of each feature's share of its batch, and the trust in it from 0 to 1.
    fn log_shares(&self) -> [Array2<f64>; 2] {
        let shares = &self.sums / &self.sums.sum_axis(Axis(0));
        let trust = |&sum: &f64, &cells: &f64| {
            f64::from(sum > 0.0) * cells.powi(2) / (cells.powi(2) + HALF_TRUST.powi(2))
        };
        [
            shares.mapv(|share| if share > 0.0 { share.ln() } else { 0.0 }),
            Zip::from(self.sums).and(self.detected).map_collect(trust),
        ]
    }
}

/// `fitted` has one column, of means. `cells` is empty, or counts the cells of each batch, whose
/// mean total is then brought to the fitted one as well.
pub fn factors_towards(new: &Totals, fitted: &Totals, cells: &[f64]) -> Array2<f64> {
    let ([logs, trust], [goal, goal_trust]) = (new.log_shares(), fitted.log_shares());
    let mut factors = (trust * goal_trust * (&goal - &logs)).exp();
    let columns = factors.columns_mut().into_iter().zip(new.sums.columns());
    for ((mut factors, sums), cells) in columns.zip(cells) {
        let total = factors.dot(&sums);
        if total > 0.0 {
            factors *= fitted.sums.sum() * cells / total;
        }
    }
    factors
}
