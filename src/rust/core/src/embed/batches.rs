//! The moments of normalised features in each batch.

use ndarray::{Array1, Array2, Axis};
use rayon::prelude::*;

use super::{Normaliser, Rows};
use crate::simd::{exp, vectorised};
use crate::{Control, Result};

/// Chunks that are normalised side by side, and then added in order.
const AT_ONCE: usize = 64;

pub struct BatchMoments {
    /// The cells of each batch.
    pub sizes: Array1<f64>,
    /// Batches by features.
    pub means: Array2<f64>,
    /// Of each feature within batches.
    pub variances: Array1<f64>,
    /// How much a feature's mean grows with the log of a factor on its counts.
    pub slopes: Array1<f64>,
}

/// Of cells that are not empty, in `count` batches.
pub fn batch_moments(
    data: &Normaliser,
    batch: &[u32],
    count: usize,
    control: &Control,
) -> Result<BatchMoments> {
    let mut sizes = Array1::<f64>::zeros(count);
    let mut sums = Array2::<f64>::zeros((count, data.columns()));
    let (mut squares, mut slopes) = (vec![0.0; data.columns()], vec![0.0; data.columns()]);
    let mut batches = batch.iter().map(|&batch| batch as usize);
    for first in (0..data.counts.chunks()).step_by(AT_ONCE) {
        control.check()?;
        let chunks = (first..data.counts.chunks().min(first + AT_ONCE)).into_par_iter();
        let chunks = chunks.map(|chunk| with_slopes(data.rows(chunk)));
        for (rows, gains) in chunks.collect::<Vec<_>>() {
            let mut gains = gains.iter();
            for (row, batch) in (0..rows.height()).zip(batches.by_ref()) {
                let ((columns, values), mut sums) = (rows.row(row), sums.row_mut(batch));
                sizes[batch] += 1.0;
                for ((&column, &value), &gain) in columns.iter().zip(values).zip(&mut gains) {
                    let column = column as usize;
                    sums[column] += f64::from(value);
                    squares[column] += f64::from(value * value);
                    slopes[column] += f64::from(gain);
                }
            }
        }
    }
    let cells = sizes.sum().max(1.0);
    let means = &sums / &sizes.mapv(|size| size.max(1.0)).insert_axis(Axis(1));
    let squares = Array1::from(squares);
    // A feature that is constant within batches keeps a trace of variance, so that it has a weight.
    let within =
        (&squares - (sums * &means).sum_axis(Axis(0))).mapv(|x| x.max(0.0)) + 1e-6 * squares;
    Ok(BatchMoments {
        sizes,
        means,
        variances: within / cells,
        slopes: Array1::from(slopes) / cells,
    })
}

/// With the slope of each value against the log of a factor on its count.
fn with_slopes(mut rows: Rows) -> (Rows, Vec<f32>) {
    let mut slopes = rows.values_mut().to_vec();
    vectorised(
        #[inline(always)]
        || slopes.iter_mut().for_each(|x| *x = 1.0 - exp(-*x)),
    );
    (rows, slopes)
}
