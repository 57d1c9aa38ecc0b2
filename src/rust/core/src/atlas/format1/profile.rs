//! From the scores of new cells to their profiles.

use std::array::from_fn;

use ndarray::{Array2, ArrayView2, Axis, s};
use rayon::prelude::*;

use super::{CHUNK, DAMAGED};
use crate::error::require;
use crate::{Control, Result};

pub const WIDTH: usize = 24;
pub type Row = [f32; WIDTH];
pub(super) const EMPTY: Row = [0.0; WIDTH];

/// How the fit brought its embeddings, which lie side by side, to profiles.
pub struct Frame {
    pub centre: Vec<f64>,
    /// One for each modality.
    pub scales: Vec<f64>,
    /// See [`clip`].
    pub clip: [f32; 2],
    pub map: Array2<f64>,
}

impl Frame {
    /// A row of zeros stays one.
    pub fn profiles(&self, embeddings: &[ArrayView2<f64>], control: &Control) -> Result<Vec<Row>> {
        let (width, cells) = (
            self.centre.len(),
            embeddings.first().map_or(0, |x| x.nrows()),
        );
        require(
            self.map.nrows() == width && self.map.ncols() <= WIDTH,
            DAMAGED,
        )?;
        require(
            embeddings.len() == self.scales.len()
                && embeddings.iter().map(|x| x.ncols()).sum::<usize>() == width
                && embeddings.iter().all(|x| x.nrows() == cells),
            "the embeddings are not those of the fit",
        )?;
        let (map, mut rows) = (self.map.mapv(|x| x as f32), vec![EMPTY; cells]);
        rows.par_chunks_mut(CHUNK)
            .enumerate()
            .try_for_each(|(chunk, rows)| {
                let mut scaled = Array2::zeros((rows.len(), width));
                for (cell, mut row) in (chunk * CHUNK..).zip(scaled.axis_iter_mut(Axis(0))) {
                    self.scale(
                        embeddings,
                        cell,
                        row.as_slice_mut().expect("rows are contiguous"),
                    );
                }
                let mut out = ndarray::ArrayViewMut2::from(rows);
                out.slice_mut(s![.., ..map.ncols()])
                    .assign(&scaled.dot(&map));
                control.check()
            })?;
        Ok(rows)
    }

    fn scale(&self, embeddings: &[ArrayView2<f64>], cell: usize, out: &mut [f32]) {
        let mut start = 0;
        for (embedding, &scale) in embeddings.iter().zip(&self.scales) {
            let given = embedding.row(cell);
            if scale > 0.0 && given.iter().any(|&x| x != 0.0) {
                let out = &mut out[start..][..given.len()];
                for ((out, x), mean) in out.iter_mut().zip(given).zip(&self.centre[start..]) {
                    *out = ((x - mean) / scale) as f32;
                }
                clip(out, self.clip);
            }
            start += given.len();
        }
    }
}

/// Well above a squared length of `knee`, raises the length to `1 - power`.
pub(super) fn clip(values: &mut [f32], [power, knee]: [f32; 2]) {
    let factor = (sum_of_squares(values) + knee).powf(-0.5 * power);
    values.iter_mut().for_each(|x| *x *= factor);
}

/// The order of the additions is part of the format.
#[inline(always)]
pub(super) fn sum_of_squares(values: &[f32]) -> f32 {
    let (chunks, mut sums) = (values.chunks_exact(8), [0.0f32; 8]);
    let rest = chunks.remainder();
    for chunk in chunks {
        sums = from_fn(|lane| sums[lane] + chunk[lane] * chunk[lane]);
    }
    let half: [f32; 4] = from_fn(|lane| sums[lane] + sums[lane + 4]);
    let total = (half[0] + half[2]) + (half[1] + half[3]);
    rest.iter().fold(total, |total, x| total + x * x)
}
