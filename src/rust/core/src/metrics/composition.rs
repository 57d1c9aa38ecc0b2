//! How far apart groups of cells are in what they express, whatever their depth.

use ndarray::{Array2, ArrayView2, Axis, Zip};

/// Between each two columns of `sums` (features by groups): the chi-squared distance of their
/// shares, less what counting gives. It is about the typical log fold change of a count.
pub fn composition_distances(sums: ArrayView2<f64>) -> Array2<f64> {
    let totals = sums
        .sum_axis(Axis(0))
        .mapv(|total| total.max(f64::MIN_POSITIVE));
    Array2::from_shape_fn((totals.len(), totals.len()), |(a, b)| {
        let (m, n) = (totals[a], totals[b]);
        let pairs = Zip::from(sums.column(a)).and(sums.column(b));
        let squares = pairs.fold(0.0, |sum, &x, &y| {
            let chance = (x + y) / (m * n);
            let mean = (x + y) / (m + n);
            sum + ((x / m - y / n).powi(2) - chance) / mean.max(f64::MIN_POSITIVE)
        });
        squares.max(0.0).sqrt()
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::Poisson;

    use super::*;

    #[test]
    fn depth_gives_no_distance_and_a_fold_change_its_own() {
        let mut rng = crate::random::stream(1, 0);
        let sums = Array2::from_shape_fn((4000, 3), |(feature, group)| {
            let rate = [100.0, 20.0, [80.0, 120.0][feature % 2]][group];
            rng.sample(Poisson::new(rate).unwrap())
        });
        let distances = composition_distances(sums.view());
        assert!(distances[[0, 1]] < 0.05);
        assert!((distances[[0, 2]] - 0.2).abs() < 0.01);
    }
}
