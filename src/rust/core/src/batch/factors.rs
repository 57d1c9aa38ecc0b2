//! A multiplier for each feature in each batch, applied to raw counts.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, Zip};

use crate::Calibration;

/// With fewer features, their trend cannot be told from their scatter.
const FEWEST_FEATURES: usize = 10;

/// Totals by feature (rows) and batch (columns).
pub struct PseudoBulk<'a> {
    pub sums: ArrayView2<'a, f64>,
    /// The cells in which a feature is not zero.
    pub detected: ArrayView2<'a, f64>,
}

impl PseudoBulk<'_> {
    /// Factors that bring each batch to a weighted geometric mean. A feature that is absent or rare
    /// in a batch may mark a domain that the batch lacks, so there it neither counts towards the
    /// mean nor is corrected.
    pub fn factors(&self, calibration: &Calibration) -> Array2<f64> {
        let shares = &self.sums / &self.sums.sum_axis(Axis(0));
        let logs = shares.mapv(|share| if share > 0.0 { share.ln() } else { 0.0 });
        // Trust comes from detection, which scaling a feature does not change.
        let trust = Zip::from(self.sums)
            .and(self.detected)
            .map_collect(|&sum, &cells| {
                f64::from(sum > 0.0) * cells.powi(2)
                    / (cells.powi(2) + calibration.half_trust.powi(2))
            });
        let say = Zip::from(self.sums.columns())
            .and(self.detected.columns())
            .map_collect(|sums, cells| {
                cells.sum() / distortion(sums, cells, calibration.least_distortion).powi(2)
            });
        let weights = &trust * &say;
        let total = weights.sum_axis(Axis(1)).mapv(|x| x.max(f64::MIN_POSITIVE));
        let centre = (weights * &logs).sum_axis(Axis(1)) / total;
        (trust * (&centre.insert_axis(Axis(1)) - &logs)).exp()
    }
}

/// In counts, a feature's mean where it is detected follows from how often it is. This is the
/// variance about that trend, which rescaled features raise.
fn distortion(sums: ArrayView1<f64>, detected: ArrayView1<f64>, least: f64) -> f64 {
    let mut seen: Vec<usize> = (0..sums.len())
        .filter(|&x| sums[x] > 0.0 && detected[x] > 0.0)
        .collect();
    if seen.len() < FEWEST_FEATURES {
        return 1.0;
    }
    seen.sort_by(|&a, &b| detected[a].total_cmp(&detected[b]));
    let levels: Vec<f64> = seen.iter().map(|&x| (sums[x] / detected[x]).ln()).collect();
    let steps = levels.windows(2).map(|pair| (pair[1] - pair[0]).powi(2));
    least + steps.sum::<f64>() / (2 * (levels.len() - 1)) as f64
}

/// Rescales each batch's `factors` so that its `cells` have the mean total of all cells. Scaling to
/// a library size undoes this, but the pseudo-count of a log-ratio does not.
pub fn equalise_depth(factors: &mut Array2<f64>, sums: ArrayView2<f64>, cells: &[f64]) {
    let totals = (&sums * &*factors).sum_axis(Axis(0));
    let depth = totals.sum() / cells.iter().sum::<f64>();
    let scale = |(&total, &cells): (&f64, &f64)| {
        if total > 0.0 {
            depth * cells / total
        } else {
            1.0
        }
    };
    *factors *= &totals.iter().zip(cells).map(scale).collect::<Array1<f64>>();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_feature_that_one_batch_lacks_is_left_alone() {
        let mut sums = Array2::from_elem((52, 2), 1e4);
        (sums[[50, 0]], sums[[50, 1]], sums[[51, 0]], sums[[51, 1]]) = (0.0, 5e3, 1.0, 5e3);
        let detected = sums.mapv(|sum: f64| sum.min(1e3));
        let bulk = PseudoBulk {
            sums: sums.view(),
            detected: detected.view(),
        };
        let logs = bulk.factors(&Calibration::default()).ln();
        assert!(logs.row(50).iter().all(|x| x.abs() < 1e-12));
        assert!(logs.row(51).iter().all(|x| x.abs() < 0.1));
    }
}
