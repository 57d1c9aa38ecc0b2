//! A compact sparse matrix that is centred implicitly, and its products with dense panels.

use std::ops::Range;

use faer::{Mat, MatRef};
use pulp::Arch;
use rayon::prelude::*;

use super::kernels::{add_transposed, multiply};
use super::{CHUNK, LANE, Lane};
use crate::{Control, Result};

/// Compressed sparse rows in single precision.
#[derive(Debug, Clone)]
pub struct Rows {
    offsets: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f32>,
}

impl Default for Rows {
    fn default() -> Self {
        Self {
            offsets: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
        }
    }
}

impl Rows {
    pub(super) fn with_capacity(entries: usize) -> Self {
        Self {
            columns: Vec::with_capacity(entries),
            values: Vec::with_capacity(entries),
            ..Self::default()
        }
    }

    /// Adds entries to the row that is being built.
    pub fn extend(&mut self, columns: &[u32], values: impl Iterator<Item = f32>) {
        self.columns.extend_from_slice(columns);
        self.values.extend(values);
    }

    pub fn end_row(&mut self) {
        self.offsets.push(self.columns.len());
    }

    pub(super) fn height(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> (&[u32], &[f32]) {
        let span = self.offsets[row]..self.offsets[row + 1];
        (&self.columns[span.clone()], &self.values[span])
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, f32)> {
        let columns = self.columns.iter().map(|&column| column as usize);
        columns.zip(self.values.iter().copied())
    }

    pub(super) fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    /// A copy without spare capacity, with each column multiplied by its weight.
    pub(super) fn scaled(&self, weights: &[f64]) -> Self {
        let scale = |(column, value)| (f64::from(value) * weights[column]) as f32;
        Self {
            offsets: self.offsets.clone(),
            columns: self.columns.clone(),
            values: self.entries().map(scale).collect(),
        }
    }

    /// The transpose by counting sort, with this matrix's rows numbered from `first`.
    fn transposed(&self, width: usize, first: usize) -> Self {
        let mut offsets = vec![0; width + 1];
        for &column in &self.columns {
            offsets[column as usize + 1] += 1;
        }
        for column in 0..width {
            offsets[column + 1] += offsets[column];
        }
        let mut next = offsets.clone();
        let mut columns = vec![0; self.columns.len()];
        let mut values = vec![0.0; self.values.len()];
        for row in 0..self.height() {
            let (row_columns, row_values) = self.row(row);
            for (&column, &value) in row_columns.iter().zip(row_values) {
                let place = &mut next[column as usize];
                columns[*place] = (first + row) as u32;
                values[*place] = value;
                *place += 1;
            }
        }
        Self {
            offsets,
            columns,
            values,
        }
    }
}

/// The matrix A = S − left · rightᵀ, where S is sparse.
#[derive(Debug)]
pub struct Centred {
    /// The rows of S. All chunks but the last have the same height.
    chunks: Vec<Rows>,
    left: Vec<f32>,
    right: Vec<f32>,
}

impl Centred {
    /// Subtracts `centres` from every row of `chunks`, all but the last of one height.
    pub fn new(chunks: Vec<Rows>, centres: Vec<f32>) -> Self {
        Self {
            left: vec![1.0; chunks.iter().map(Rows::height).sum()],
            right: centres,
            chunks,
        }
    }

    pub(super) fn height(&self) -> usize {
        self.left.len()
    }

    pub(super) fn width(&self) -> usize {
        self.right.len()
    }

    pub(super) fn chunks(&self) -> &[Rows] {
        &self.chunks
    }

    pub(super) fn right(&self) -> &[f32] {
        &self.right
    }

    pub(super) fn transposed(self, control: &Control) -> Result<Self> {
        let (width, step) = (self.width(), self.chunks[0].height());
        let strips: Vec<Rows> = (self.chunks.into_par_iter().enumerate())
            .map(|(index, rows)| {
                control
                    .check()
                    .map(|()| rows.transposed(width, index * step))
            })
            .collect::<Result<_>>()?;
        let join_strips = |first: usize| {
            control.check()?;
            let end = width.min(first + CHUNK);
            let entries = |strip: &Rows| strip.offsets[end] - strip.offsets[first];
            let mut rows = Rows::with_capacity(strips.iter().map(entries).sum());
            for row in first..end {
                for (columns, values) in strips.iter().map(|strip| strip.row(row)) {
                    rows.extend(columns, values.iter().copied());
                }
                rows.end_row();
            }
            Ok(rows)
        };
        let firsts = (0..width).into_par_iter().step_by(CHUNK);
        Ok(Self {
            chunks: firsts.map(join_strips).collect::<Result<_>>()?,
            left: self.right,
            right: self.left,
        })
    }

    /// The squared length of each row of A.
    pub(super) fn squared_lengths(&self) -> Vec<f32> {
        let right: f32 = self.right.iter().map(|x| x * x).sum();
        let lengths = self
            .chunks
            .par_iter()
            .enumerate()
            .flat_map_iter(|(chunk, rows)| {
                (0..rows.height())
                    .zip(self.left_of(chunk))
                    .map(move |(row, left)| {
                        let (columns, values) = rows.row(row);
                        let terms = columns
                            .iter()
                            .zip(values)
                            .map(|(&j, x)| x * (x - 2.0 * left * self.right[j as usize]));
                        terms.sum::<f32>() + left * left * right
                    })
            });
        lengths.collect()
    }

    /// A · `dense`, which may have any number of columns.
    pub(super) fn times(&self, dense: MatRef<f32>, control: &Control) -> Result<Mat<f32>> {
        let panels = (0..dense.ncols()).step_by(LANE).map(|first| {
            self.times_panel(
                &panel(self.width(), first..dense.ncols(), |i, j| dense[(i, j)]),
                control,
            )
        });
        let panels = panels.collect::<Result<Vec<_>>>()?;
        Ok(Mat::from_fn(self.height(), dense.ncols(), |i, j| {
            panels[j / LANE][i].0[j % LANE]
        }))
    }

    fn times_panel(&self, panel: &[Lane], control: &Control) -> Result<Vec<Lane>> {
        let shift = weighted_sum(&self.right, panel);
        let mut product = vec![Lane::default(); self.height()];
        (product.par_chunks_mut(self.chunks[0].height()).enumerate()).try_for_each(
            |(chunk, product)| {
                self.chunk_times(chunk, panel, &shift, product);
                control.check()
            },
        )?;
        Ok(product)
    }

    /// Aᵀ · A · panel, reading each chunk of A from memory once.
    pub fn gram_times(&self, panel: &[Lane], control: &Control) -> Result<Vec<Lane>> {
        let shift = weighted_sum(&self.right, panel);
        let width = self.width();
        let sum_chunks = |chunks: Range<usize>| {
            // The extra last lane sums leftᵀ · A · panel.
            let mut sum = vec![Lane::default(); width + 1];
            let mut buffer = vec![Lane::default(); self.chunks[0].height()];
            for chunk in chunks {
                control.check()?;
                let rows = &self.chunks[chunk];
                let product = &mut buffer[..rows.height()];
                self.chunk_times(chunk, panel, &shift, product);
                add_transposed(Arch::new(), rows, product, &mut sum);
                let total = weighted_sum(self.left_of(chunk), product);
                sum[width] = sum[width].plus(1.0, total);
            }
            Ok(sum)
        };
        let add = |sum: &mut Lane, other: &Lane| *sum = sum.plus(1.0, *other);
        // A task must have enough entries to pay for clearing and adding its own sum.
        let entries: usize = self.chunks.iter().map(|rows| rows.values.len()).sum();
        let tasks = (entries / (64 * width).max(1 << 16)).max(2);
        let grain = self.chunks.len().div_ceil(tasks);

        let mut sum = sum_in_order(0..self.chunks.len(), grain, &sum_chunks, &add)?;
        let total = sum.pop().expect("the sum has an extra lane");
        subtract_outer(&mut sum, &self.right, total);
        Ok(sum)
    }

    /// `left`, from the first row of a chunk on.
    pub(super) fn left_of(&self, chunk: usize) -> &[f32] {
        &self.left[chunk * self.chunks[0].height()..]
    }

    fn chunk_times(&self, chunk: usize, panel: &[Lane], shift: &Lane, product: &mut [Lane]) {
        multiply(Arch::new(), &self.chunks[chunk], panel, product);
        subtract_outer(product, self.left_of(chunk), *shift);
    }
}

fn subtract_outer(lanes: &mut [Lane], weights: &[f32], row: Lane) {
    for (lane, &weight) in lanes.iter_mut().zip(weights) {
        *lane = lane.plus(-weight, row);
    }
}

fn weighted_sum(weights: &[f32], lanes: &[Lane]) -> Lane {
    let mut sum = Lane::default();
    for (&weight, lane) in weights.iter().zip(lanes) {
        sum = sum.plus(weight, *lane);
    }
    sum
}

/// Adds up the vectors that `part` gives for pieces of `range` no longer than `grain`, in parallel
/// but along a tree that does not depend on the number of threads.
pub(super) fn sum_in_order<T: Send>(
    range: Range<usize>,
    grain: usize,
    part: &(impl Fn(Range<usize>) -> Result<Vec<T>> + Sync),
    add: &(impl Fn(&mut T, &T) + Sync),
) -> Result<Vec<T>> {
    if range.len() <= grain.max(1) {
        return part(range);
    }
    let middle = range.start.midpoint(range.end);
    let (first, second) = rayon::join(
        || sum_in_order(range.start..middle, grain, part, add),
        || sum_in_order(middle..range.end, grain, part, add),
    );
    let mut sum = first?;
    sum.iter_mut().zip(&second?).for_each(|(a, b)| add(a, b));
    Ok(sum)
}

/// Up to [`LANE`](super::LANE) columns with `height` rows, padded with zeros.
pub(super) fn panel(
    height: usize,
    columns: Range<usize>,
    entry: impl Fn(usize, usize) -> f32,
) -> Vec<Lane> {
    let lane = |row| {
        let mut lane = Lane::default();
        for (value, column) in lane.0.iter_mut().zip(columns.clone()) {
            *value = entry(row, column);
        }
        lane
    };
    (0..height).map(lane).collect()
}
