//! The moments of normalised features.

use std::ops::Range;

use super::Normaliser;
use super::sparse::sum_in_order;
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
