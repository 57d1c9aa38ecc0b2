//! Reads a fit's axes from only some of their features.
//!
//! With orthonormal axes V, the features P give the partial scores B s + e, where B = V_P' V_P and
//! the noise e has a covariance in proportion to B - B B. If the tissue's scores s have the
//! covariance S, their best linear estimate is S (B S + noise (I - B))^-1 times the partial ones.

use ndarray::{Array2, ArrayView2, Axis};

use super::Anchors;
use crate::error::require;
use crate::spectrum::solve;
use crate::{Calibration, Result};

pub struct Completion {
    /// A row of partial scores times this estimates the whole ones.
    pub map: Array2<f64>,
    /// The share of the variance between the fit's anchors that the estimate keeps.
    pub kept: f64,
}

/// `present` holds the rows of the `axes` that were measured, and `anchors` describe the fitted cells.
pub fn complete(
    axes: ArrayView2<f64>,
    present: &[usize],
    anchors: &Anchors,
    calibration: &Calibration,
) -> Result<Completion> {
    let width = axes.ncols();
    require(
        anchors.centres.dim() == (anchors.sizes.len(), width),
        "the fit is damaged; fit the model again",
    )?;
    let weights = (&anchors.sizes / anchors.sizes.sum())
        .sqrt()
        .insert_axis(Axis(1));
    let centred = (&anchors.centres - &anchors.mean()) * weights;
    let (between, eye) = (centred.t().dot(&centred), Array2::<f64>::eye(width));
    // Even cells without noise leave the system something to stand on.
    let noise = (anchors.spread + 1e-6 * between.diag().sum()).max(1e-100) / width as f64;
    let noise = calibration.panel_noise * noise;
    let tissue = &between + noise * &eye;
    let axes = axes.select(Axis(0), present);
    let overlap = axes.t().dot(&axes);
    let system = tissue.dot(&overlap) + noise * (&eye - &overlap);
    let map = solve(system.view(), tissue.view());
    let explained = between.dot(&overlap).dot(&map).diag().sum();
    Ok(Completion {
        map,
        kept: explained / between.diag().sum().max(f64::MIN_POSITIVE),
    })
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn tissue_is_recovered_from_features_that_show_it_and_not_from_others() {
        let axes = array![[0.6, 0.0], [0.8, 0.0], [0.0, 1.0]];
        let anchors = Anchors {
            centres: array![[-5.0, 0.0], [5.0, 0.0]],
            sizes: array![1.0, 1.0],
            spread: 0.01,
        };
        let from = |rows: &[usize]| {
            complete(axes.view(), rows, &anchors, &Calibration::default()).unwrap()
        };
        let (all, first, last) = (from(&[0, 1, 2]), from(&[0]), from(&[2]));
        assert!((all.map - Array2::<f64>::eye(2)).abs().sum() < 1e-9);
        // A score of 5 gives the first feature 3, and the partial score 1.8.
        assert!((1.8 * first.map[[0, 0]] - 5.0).abs() < 1e-3);
        assert!(first.kept > 0.999 && last.kept < 0.001);
    }
}
