//! The moments of normalised features, and their principal axes.

use std::ops::Range;

use faer::Mat;
use ndarray::{Array2, ShapeBuilder};
use rayon::prelude::*;

use super::lanczos::{Eigenpairs, leading};
use super::sparse::{panel, sum_in_order};
use super::{Centred, LANES, Normaliser};
use crate::error::require;
use crate::{Control, Result};

/// The mean and the sample variance of each selected feature.
#[derive(Debug, PartialEq)]
pub struct Moments {
    pub means: Vec<f64>,
    /// Exactly zero where the values differ only by rounding.
    pub variances: Vec<f64>,
}

pub fn moments(data: &Normaliser, control: &Control) -> Result<Moments> {
    let sum_chunks = |chunks: Range<usize>| {
        let mut sums = vec![[0.0; 2]; data.columns()];
        for chunk in chunks {
            control.check()?;
            for (column, value) in data.rows(chunk).entries() {
                let value = f64::from(value);
                sums[column][0] += value;
                sums[column][1] += value * value;
            }
        }
        Ok(sums)
    };
    let add = |a: &mut [f64; 2], b: &[f64; 2]| *a = [a[0] + b[0], a[1] + b[1]];
    let chunks = data.counts.chunks();
    let sums = sum_in_order(0..chunks, chunks.div_ceil(64), &sum_chunks, &add)?;

    let cells = data.counts.cells() as f64;
    let moments_of = |&[sum, squares]: &[f64; 2]| {
        let spread = squares - sum * sum / cells;
        let varies = spread > 1e-10 * squares;
        (
            sum / cells,
            if varies { spread / (cells - 1.0) } else { 0.0 },
        )
    };
    let (means, variances) = sums.iter().map(moments_of).unzip();
    Ok(Moments { means, variances })
}

/// Right singular vectors, as the columns of a column-major features × components matrix. The
/// entry of largest magnitude in each is positive.
pub type Axes = Array2<f64>;

/// Up to `wanted` leading axes of the matrix whose column j is (feature j − `centres[j]`) ·
/// `weights[j]`. The weights should bring its Frobenius norm near 1.
pub fn axes(
    data: &Normaliser,
    centres: &[f64],
    weights: &[f64],
    wanted: usize,
    control: &Control,
) -> Result<Axes> {
    require(
        centres.len() == data.columns() && weights.len() == data.columns(),
        "every feature needs a centre and a weight",
    )?;
    require(
        wanted > 0 && data.columns() > 0 && data.counts.cells() > 0,
        "there is nothing to decompose",
    )?;
    let chunks = (0..data.counts.chunks())
        .into_par_iter()
        .map(|chunk| control.check().map(|()| data.rows(chunk).scaled(weights)))
        .collect::<Result<_>>()?;
    let centres = centres.iter().zip(weights).map(|(c, w)| (c * w) as f32);
    let matrix = Centred::new(chunks, centres.collect());

    // The Lanczos basis and the sums of each thread live on the shorter side.
    let vectors = if matrix.width() <= matrix.height() {
        leading(&matrix, wanted, control)?.vectors
    } else {
        let matrix = matrix.transposed(control)?;
        other_side(&matrix, &leading(&matrix, wanted, control)?, control)?
    };

    let mut axes = Array2::from_shape_fn(vectors.shape().f(), |at| f64::from(vectors[at]));
    for mut axis in axes.columns_mut() {
        let peak = axis.fold(0.0, |a: f64, &b| if b.abs() > a.abs() { b } else { a });
        axis *= peak.signum();
    }
    Ok(axes)
}

/// The left singular vectors that go with the eigenpairs of AᵀA.
fn other_side(matrix: &Centred, pairs: &Eigenpairs, control: &Control) -> Result<Mat<f32>> {
    let rank = pairs.values.len();
    let scales: Vec<f32> = pairs.values.iter().map(|v| v.powf(-0.5) as f32).collect();
    let products: Vec<_> = (0..rank)
        .step_by(LANES)
        .map(|first| {
            let entry = |row, k| pairs.vectors[(row, k)] * scales[k];
            matrix.times(&panel(matrix.width(), first..rank, entry), control)
        })
        .collect::<Result<_>>()?;
    Ok(Mat::from_fn(matrix.height(), rank, |row, k| {
        products[k / LANES][row].0[k % LANES]
    }))
}
