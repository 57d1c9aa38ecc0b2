//! Finds the features that some samples did not measure, and were filled with zeros for.

use ndarray::{Array1, ArrayView2, Axis};

/// A feature that was expected in this many cells cannot be absent by chance.
const MANY: f64 = 30.0;
/// In a sample with another panel, an absent feature that was expected in this many is unmeasured.
const SOME: f64 = 3.0;
/// Tissue that lacks a feature still shows it in a few cells, by diffusion or error.
const TRACE: f64 = 0.1;

/// `detected` counts, for each feature (row) and sample, the cells that are not zero. A sample has
/// another panel if the common features that it lacks outright outnumber those it has in traces.
pub fn unshared_features(detected: ArrayView2<f64>) -> Vec<bool> {
    let totals = detected.sum_axis(Axis(0));
    let having = detected.mapv(|x| f64::from(x > 0.0)).dot(&totals);
    let sums = detected.sum_axis(Axis(1));
    let mut unshared = vec![false; detected.nrows()];
    for (seen, total) in detected.columns().into_iter().zip(totals.iter()) {
        // For an absent feature it is minus the log of the chance that all its cells lie elsewhere.
        // That allows for how little a shallow sample says of a deep one.
        let expected = Array1::from_shape_fn(seen.len(), |feature| {
            let ratio = total / having[feature].max(1.0);
            sums[feature]
                * if seen[feature] > 0.0 {
                    ratio
                } else {
                    ratio.ln_1p()
                }
        });
        let common = || seen.iter().zip(&expected).filter(|x| *x.1 >= MANY);
        let absent = common().filter(|x| *x.0 == 0.0).count();
        let traces = common()
            .filter(|x| *x.0 > 0.0 && *x.0 < TRACE * x.1)
            .count();
        let likely = || seen.iter().zip(&expected).filter(|x| *x.1 >= SOME);
        // As with peaks that were called in each sample apart, even its rare zeros are unmeasured.
        let foreign =
            3 * likely().filter(|x| *x.0 == 0.0).count() > likely().count().max(MANY as usize);
        if absent > 2 * traces || (foreign && traces == 0) {
            for (feature, unshared) in unshared.iter_mut().enumerate() {
                *unshared |= seen[feature] == 0.0 && (foreign || expected[feature] >= SOME);
            }
        }
    }
    unshared
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    #[test]
    fn zeros_among_traces_are_tissue_and_zeros_alone_are_a_panel() {
        let mut detected = Array2::from_elem((20, 2), 500.0);
        (0..3).for_each(|feature| detected[[feature, 1]] = 0.0);
        let expected: Vec<bool> = (0..20).map(|feature| feature < 3).collect();
        assert_eq!(unshared_features(detected.view()), expected);
        (3..6).for_each(|feature| detected[[feature, 1]] = 4.0);
        assert_eq!(unshared_features(detected.view()), [false; 20]);
    }

    #[test]
    fn stray_counts_in_a_shallow_sample_show_no_other_panel() {
        let cells = |(feature, sample)| match feature < 5 {
            true => [0.0, 2.0][sample],
            false => [5000.0, 100.0][sample],
        };
        let detected = Array2::from_shape_fn((20, 2), cells);
        assert_eq!(unshared_features(detected.view()), [false; 20]);
    }
}
