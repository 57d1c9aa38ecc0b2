//! The embeddings of all modalities as one matrix, and its products.

use std::ops::Range;

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, s};
use rayon::prelude::*;

use super::{CHUNK, EMPTY, Row, SoftClip, WIDTH, filled_rows};
use crate::error::{ensure, require};
use crate::graph::Graph;
use crate::memory::repeated;
use crate::simd::{dot, vectorised};
use crate::{Calibration, Control, Result};

/// How embeddings are brought to one scale. A fit keeps it, to treat new cells as it did its own.
#[derive(Debug, Clone, PartialEq)]
pub struct Frame {
    /// The mean of each column of the embeddings, which lie side by side.
    pub centre: Array1<f64>,
    /// The root mean squared length of each modality's centred rows.
    pub scales: Vec<f64>,
    pub clip: SoftClip,
}

/// The embeddings side by side in f32, each centred and clipped. A row of zeros stays one.
pub struct Embeddings {
    pub(super) values: Array2<f32>,
    pub(super) spans: Vec<Range<usize>>,
    pub frame: Frame,
}

impl Embeddings {
    /// Takes one cells by dimensions embedding for each modality.
    pub fn new(
        embeddings: &[ArrayView2<f64>],
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Self> {
        let (mut centre, mut scales) = (Vec::new(), Vec::new());
        for embedding in embeddings {
            let filled = filled_rows(*embedding);
            let cells = filled.iter().filter(|&&any| any).count().max(1) as f64;
            let columns = embedding.axis_iter(Axis(1)).into_par_iter().map(|column| {
                let mean = column.sum() / cells;
                let kept = column.iter().zip(&filled).filter(|x| *x.1);
                (
                    mean,
                    kept.map(|(x, _)| (x - mean).powi(2)).sum::<f64>() / cells,
                )
            });
            let (means, variances): (Vec<f64>, Vec<f64>) =
                columns.collect::<Vec<_>>().into_iter().unzip();
            let scale = variances.iter().sum::<f64>().sqrt();
            require(
                scale.is_finite(),
                "an embedding has values too large to square; rescale it",
            )?;
            centre.extend(means);
            scales.push(scale);
        }
        let frame = Frame {
            centre: centre.into(),
            scales,
            clip: SoftClip {
                power: 1.0 - calibration.compression as f32,
                knee: 1.0,
            },
        };
        Self::within(frame, embeddings, control)
    }

    /// Other cells, on the scale of an earlier `frame`.
    pub fn within(frame: Frame, embeddings: &[ArrayView2<f64>], control: &Control) -> Result<Self> {
        let Frame { centre, scales, .. } = &frame;
        let cells = embeddings.first().map_or(0, |embedding| embedding.nrows());
        let ends = embeddings.iter().scan(0, |end, embedding| {
            *end += embedding.ncols();
            Some(*end - embedding.ncols()..*end)
        });
        let spans: Vec<_> = ends.collect();
        ensure(
            spans.len() == scales.len() && spans.last().map_or(0, |x| x.end) == centre.len(),
            "the embeddings are not those of the fit",
        )?;
        ensure(
            embeddings
                .iter()
                .all(|embedding| embedding.nrows() == cells),
            "every embedding needs one row for each cell",
        )?;
        let mut values = Array2::zeros((cells, centre.len()));
        let chunks = values.axis_chunks_iter_mut(Axis(0), CHUNK).into_par_iter();
        chunks.enumerate().try_for_each(|(chunk, mut out)| {
            let rows = chunk * CHUNK..chunk * CHUNK + out.nrows();
            for ((embedding, span), &scale) in embeddings.iter().zip(&spans).zip(scales) {
                let mut out = out.slice_mut(s![.., span.clone()]);
                let given = embedding.slice(s![rows.clone(), ..]);
                let centre = centre.slice(s![span.clone()]);
                for (given, mut out) in given.outer_iter().zip(out.outer_iter_mut()) {
                    if scale > 0.0 && given.iter().any(|&x| x != 0.0) {
                        let centred = given.iter().zip(centre).map(|(x, mean)| (x - mean) / scale);
                        let out = out.as_slice_mut().expect("rows are contiguous");
                        out.iter_mut()
                            .zip(centred)
                            .for_each(|(out, x)| *out = x as f32);
                        let factor = frame.clip.factor(dot(out, out));
                        out.iter_mut().for_each(|x| *x *= factor);
                    }
                }
            }
            control.check()
        })?;
        Ok(Self {
            values,
            spans,
            frame,
        })
    }

    /// The profiles under one of the maps of [`Directions`](super::Directions).
    pub fn profiles(&self, map: &Array2<f64>, control: &Control) -> Result<Vec<Row>> {
        require(
            map.nrows() == self.values.ncols() && map.ncols() <= WIDTH,
            "the map to the profiles is damaged; fit the model again",
        )?;
        let map = map.mapv(|x| x as f32);
        let mut rows = repeated(EMPTY, self.values.nrows());
        let mut out = ArrayViewMut2::from(rows.as_mut_slice());
        let chunks = out.axis_chunks_iter_mut(Axis(0), CHUNK).into_par_iter();
        let given = self.values.axis_chunks_iter(Axis(0), CHUNK).into_par_iter();
        chunks.zip(given).try_for_each(|(mut out, given)| {
            out.slice_mut(s![.., ..map.ncols()])
                .assign(&given.dot(&map));
            control.check()
        })?;
        Ok(rows)
    }

    /// The covariance of the columns, and that between a cell and the mean of its neighbours.
    pub(super) fn covariances(&self, graph: &Graph, control: &Control) -> Result<[Array2<f64>; 2]> {
        let (cells, width) = self.values.dim();
        ensure(
            graph.len() == cells,
            "the graph and the data differ in their cells",
        )?;
        let flat = self.values.as_slice().expect("rows are contiguous");
        let sums = flat.par_chunks(width * 16 * CHUNK).map(|part| {
            part.chunks(width)
                .fold(Array1::<f64>::zeros(width), |mut sum, row| {
                    sum.iter_mut()
                        .zip(row)
                        .for_each(|(sum, &x)| *sum += f64::from(x));
                    sum
                })
        });
        let mean = sums
            .collect::<Vec<_>>()
            .into_iter()
            .fold(Array1::<f64>::zeros(width), |all, x| all + x)
            / cells as f64;
        let shift = mean.mapv(|x| x as f32);
        // Few enough parts to hold their sums, fixed so that threads do not change the rounding.
        let part = CHUNK * cells.div_ceil(64 * CHUNK);
        let parts = self
            .values
            .axis_chunks_iter(Axis(0), part)
            .into_par_iter()
            .enumerate();
        let sums = parts.map(|(index, values)| {
            let mut sums = [(); 2].map(|()| Array2::<f64>::zeros((width, width)));
            for (chunk, values) in values.axis_chunks_iter(Axis(0), CHUNK).enumerate() {
                control.check()?;
                let (start, own) = (index * part + chunk * CHUNK, &values - &shift);
                let mut around = Array2::zeros(own.dim());
                let rows = around
                    .as_slice_mut()
                    .expect("rows are contiguous")
                    .chunks_mut(width);
                vectorised(
                    #[inline(always)]
                    || {
                        for (cell, row) in (start..).zip(rows) {
                            let neighbours = graph.neighbours(cell);
                            for &other in neighbours {
                                let other = &flat[other as usize * width..][..width];
                                row.iter_mut().zip(other).for_each(|(sum, x)| *sum += x);
                            }
                            if !neighbours.is_empty() {
                                let share = 1.0 / neighbours.len() as f32;
                                row.iter_mut()
                                    .zip(&shift)
                                    .for_each(|(x, mean)| *x = *x * share - mean);
                            }
                        }
                    },
                );
                for (sum, other) in sums.iter_mut().zip([&own, &around]) {
                    sum.zip_mut_with(&own.t().dot(other), |sum, &x| {
                        *sum += f64::from(x) / cells as f64
                    });
                }
            }
            Ok(sums)
        });
        let sums = sums.collect::<Vec<Result<_>>>().into_iter();
        let zero = [(); 2].map(|()| Array2::zeros((width, width)));
        sums.into_iter().try_fold(zero, |[own, shared], part| {
            part.map(|[a, b]| [own + a, shared + b])
        })
    }
}
