//! Fisher-Z similarities between cells, computed on demand from their embedding.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use ndarray::ArrayView2;

use crate::simd::{atanh, vectorised};

/// Correlations are clipped to this size, so that their transform is finite.
const CLIP: f32 = 0.9999;
/// Rows computed by one matrix product.
const BATCH: usize = 48;

/// One modality's matrix A, never held whole. An empty cell has similarity 0 to every cell.
pub struct Similarity {
    /// Cells by dimensions, scaled so that the product of two rows is the paper's R.
    by_dimension: Mat<f32>,
    /// The same numbers, a cell after a cell.
    by_cell: Vec<f32>,
    present: Vec<bool>,
}

/// Whether a cell's embedding can be standardised. That of a cell without counts cannot.
pub fn varies<'a>(profile: impl IntoIterator<Item = &'a f64>) -> bool {
    let mut values = profile.into_iter();
    let first = values.next();
    values.any(|value| Some(value) != first)
}

impl Similarity {
    /// Standardises each row of a finite cells by dimensions `embedding`.
    pub fn new(embedding: ArrayView2<f64>) -> Self {
        let (cells, dims) = embedding.dim();
        let present: Vec<bool> = embedding.outer_iter().map(varies).collect();
        let mut by_cell = vec![0.0; cells * dims];
        for cell in (0..cells).filter(|&cell| present[cell]) {
            // Dividing by the largest value first keeps the squares within range.
            let row = embedding.row(cell);
            let row = &row / row.fold(0.0, |most: f64, x| most.max(x.abs()));
            let (mean, spread) = (row.sum() / dims as f64, row.std(1.0) * (dims as f64).sqrt());
            for (scaled, value) in by_cell[cell * dims..].iter_mut().zip(row) {
                *scaled = ((value - mean) / spread.max(f64::MIN_POSITIVE)) as f32;
            }
        }
        let by_dimension = MatRef::from_row_major_slice(&by_cell, cells, dims).to_owned();
        Self {
            by_dimension,
            by_cell,
            present,
        }
    }

    pub fn cells(&self) -> usize {
        self.present.len()
    }

    /// False for an empty cell.
    pub fn has(&self, cell: usize) -> bool {
        self.present[cell]
    }

    /// The cell's standardised embedding, of nearly unit length.
    pub fn profile(&self, cell: usize) -> &[f32] {
        let dims = self.by_dimension.ncols();
        &self.by_cell[cell * dims..][..dims]
    }

    /// The similarity of a cell with itself, which standardising makes the same for all.
    pub fn diagonal(&self) -> f64 {
        let dims = self.by_dimension.ncols() as f64;
        (1.0 - 1.0 / dims).min(f64::from(CLIP)).atanh()
    }

    /// Calls `visit` with each of `cells` and its row of A, the diagonal entry set to 0.
    pub fn for_each_row(&self, cells: &[u32], visit: impl FnMut(usize, &[f32])) {
        rows(self.by_dimension.as_ref(), cells, visit);
    }

    /// The sum of A, and of its squares, over the pairs of distinct `cells`.
    pub fn sums_within(&self, cells: &[u32]) -> [f64; 2] {
        let members = gather(self.by_dimension.as_ref(), cells);
        let all: Vec<u32> = (0..cells.len() as u32).collect();
        let mut sums = [0.0; 2];
        rows(members.as_ref(), &all, |cell, row| {
            for &value in &row[..cell] {
                sums[0] += f64::from(value);
                sums[1] += f64::from(value).powi(2);
            }
        });
        sums
    }
}

fn gather(profiles: MatRef<f32>, cells: &[u32]) -> Mat<f32> {
    Mat::from_fn(cells.len(), profiles.ncols(), |i, dim| {
        profiles[(cells[i] as usize, dim)]
    })
}

fn rows(profiles: MatRef<f32>, cells: &[u32], mut visit: impl FnMut(usize, &[f32])) {
    let n = profiles.nrows();
    let mut buffer = vec![0.0; n * cells.len().min(BATCH)];
    for batch in cells.chunks(BATCH) {
        let buffer = &mut buffer[..n * batch.len()];
        let product = MatMut::from_column_major_slice_mut(buffer, n, batch.len());
        let chosen = gather(profiles, batch);
        matmul(
            product,
            Accum::Replace,
            profiles,
            chosen.transpose(),
            1.0,
            Par::Seq,
        );
        for (&cell, row) in batch.iter().zip(buffer.chunks_mut(n)) {
            vectorised(
                #[inline(always)]
                || {
                    for value in row.iter_mut() {
                        *value = atanh(value.clamp(-CLIP, CLIP));
                    }
                },
            );
            row[cell as usize] = 0.0;
            visit(cell as usize, row);
        }
    }
}
