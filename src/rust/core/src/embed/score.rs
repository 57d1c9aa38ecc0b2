//! Projects normalised cells on given axes.

use ndarray::{ArrayView2, ArrayViewMut2, Axis};
use pulp::Arch;
use rayon::prelude::*;

use super::kernels::multiply;
use super::sparse::panel;
use super::{CHUNK, LANES, Lane, Normaliser};
use crate::error::require;
use crate::{Control, Result};

/// Sets `scores` (cells × components) to the normalised counts times `loadings` (features ×
/// components), plus `intercepts`. A cell whose entry of `sizes` is zero scores zero.
pub fn score(
    data: &Normaliser,
    loadings: ArrayView2<f64>,
    intercepts: &[f64],
    sizes: &[f64],
    mut scores: ArrayViewMut2<f64>,
    control: &Control,
) -> Result<()> {
    let (cells, components) = (data.counts.cells(), intercepts.len());
    require(
        loadings.dim() == (data.columns(), components)
            && scores.dim() == (cells, components)
            && sizes.len() == cells,
        "the loadings do not fit the counts",
    )?;
    let entry = |feature, component| loadings[(feature, component)] as f32;
    let panels: Vec<_> = (0..components)
        .step_by(LANES)
        .map(|first| panel(data.columns(), first..components, entry))
        .collect();

    let chunks = scores.axis_chunks_iter_mut(Axis(0), CHUNK).into_par_iter();
    chunks.enumerate().try_for_each(|(chunk, mut scores)| {
        let rows = data.rows(chunk);
        let sizes = &sizes[data.counts.chunk(chunk)];
        let mut product = vec![Lane::default(); rows.height()];
        for (component, mut column) in scores.columns_mut().into_iter().enumerate() {
            let (lane, intercept) = (component % LANES, intercepts[component]);
            if lane == 0 {
                multiply(Arch::new(), &rows, &panels[component / LANES], &mut product);
            }
            for ((score, product), &size) in column.iter_mut().zip(&product).zip(sizes) {
                let value = f64::from(product.0[lane]) + intercept;
                *score = if size == 0.0 { 0.0 } else { value };
            }
        }
        control.check()
    })
}
