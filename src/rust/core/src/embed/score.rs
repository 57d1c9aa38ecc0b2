//! Projects normalised cells on given axes.

use ndarray::{ArrayView2, ArrayViewMut2, Axis};
use pulp::Arch;
use rayon::prelude::*;

use super::depth::{KNOTS, interpolate, locate};
use super::kernels::multiply;
use super::sparse::panel;
use super::{CHUNK, LANE, Lane, Normaliser};
use crate::error::ensure;
use crate::{Control, Result};

/// Sets `scores` (cells × components) to the normalised counts times `loadings` (features ×
/// components), plus `intercepts`: one row, or one for each knot of a [`DepthBias`](super::DepthBias).
/// A cell whose entry of `sizes` is zero scores zero.
pub fn score(
    data: &Normaliser,
    loadings: ArrayView2<f64>,
    intercepts: ArrayView2<f64>,
    sizes: &[f64],
    mut scores: ArrayViewMut2<f64>,
    control: &Control,
) -> Result<()> {
    let (cells, components) = (data.counts.cells(), intercepts.ncols());
    ensure(
        loadings.dim() == (data.columns(), components)
            && scores.dim() == (cells, components)
            && sizes.len() == cells
            && [1, KNOTS].contains(&intercepts.nrows()),
        "the loadings do not fit the counts",
    )?;
    let entry = |feature, component| loadings[(feature, component)] as f32;
    let panels: Vec<_> = (0..components)
        .step_by(LANE)
        .map(|first| panel(data.columns(), first..components, entry))
        .collect();

    let chunks = scores.axis_chunks_iter_mut(Axis(0), CHUNK).into_par_iter();
    chunks.enumerate().try_for_each(|(chunk, mut scores)| {
        let rows = data.rows(chunk);
        let sizes = &sizes[data.counts.chunk(chunk)];
        let places: Vec<_> = sizes.iter().map(|&size| locate(size)).collect();
        let mut product = vec![Lane::default(); rows.height()];
        for (component, mut column) in scores.columns_mut().into_iter().enumerate() {
            let lane = component % LANE;
            if lane == 0 {
                multiply(Arch::new(), &rows, &panels[component / LANE], &mut product);
            }
            for (cell, score) in column.iter_mut().enumerate() {
                let intercept = interpolate(intercepts, component, places[cell]);
                let value = f64::from(product[cell].0[lane]) + intercept;
                *score = if sizes[cell] == 0.0 { 0.0 } else { value };
            }
        }
        control.check()
    })
}
