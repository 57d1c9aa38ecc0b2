//! A features × cells matrix, read in place from borrowed storage.

use std::ops::Range;

use super::CHUNK;
use crate::Result;
use crate::error::{ensure, require};

/// Marks a row or feature that is left out.
pub(super) const UNUSED: u32 = u32::MAX;

/// Smaller magnitudes are read as zero, so that dividing by a cell's total cannot overflow.
const NEGLIGIBLE: f64 = 1e-20;

/// Adjacent columns of the matrix. Dense values are in column-major order.
#[derive(Debug, Clone, Copy)]
pub enum Block<'a> {
    Sparse {
        offsets: &'a [i32],
        rows: &'a [i32],
        values: &'a [f64],
    },
    Real(&'a [f64]),
    /// `i32::MIN` stands for a missing value.
    Integer(&'a [i32]),
}

/// Chosen rows (features) and columns (cells) of blocks that lie side by side.
#[derive(Debug)]
pub struct Counts<'a> {
    blocks: Vec<Block<'a>>,
    first_columns: Vec<usize>,
    feature_of_row: Vec<u32>,
    features: usize,
    columns: Vec<u32>,
}

impl<'a> Counts<'a> {
    /// Feature `f` is row `rows[f]` of blocks with `height` rows; cell `c` is column `columns[c]`.
    pub fn new(
        blocks: Vec<Block<'a>>,
        height: usize,
        rows: &[u32],
        columns: Vec<u32>,
    ) -> Result<Self> {
        require(height > 0, "the counts have no features")?;
        let mut first_columns = Vec::with_capacity(blocks.len());
        let mut width = 0;
        for block in &blocks {
            first_columns.push(width);
            width += match block {
                Block::Sparse { offsets, .. } => offsets.len().saturating_sub(1),
                Block::Real(values) => values.len() / height,
                Block::Integer(values) => values.len() / height,
            };
        }
        ensure(
            columns.iter().all(|&column| (column as usize) < width),
            "a cell lies outside the counts",
        )?;
        Ok(Self {
            blocks,
            first_columns,
            feature_of_row: positions(rows, height)?,
            features: rows.len(),
            columns,
        })
    }

    pub fn features(&self) -> usize {
        self.features
    }

    pub fn cells(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn chunks(&self) -> usize {
        self.cells().div_ceil(CHUNK)
    }

    pub(super) fn chunk(&self, index: usize) -> Range<usize> {
        index * CHUNK..self.cells().min((index + 1) * CHUNK)
    }

    /// An upper bound on how often [`visit`](Self::visit) calls back.
    pub(super) fn most_entries(&self, cell: usize) -> usize {
        match self.locate(cell) {
            (Block::Sparse { offsets, .. }, at) => (offsets[at + 1] - offsets[at]) as usize,
            _ => self.features,
        }
    }

    /// Calls `visit(feature, value)` for a cell's non-zero values, in row order for any storage.
    #[inline(always)]
    pub(crate) fn visit(&self, cell: usize, mut visit: impl FnMut(usize, f64)) {
        let mut offer = |feature: u32, value: f64| {
            let zero = value.abs() < NEGLIGIBLE;
            if !zero && feature != UNUSED {
                visit(feature as usize, value);
            }
        };
        let features = self.feature_of_row.as_slice();
        let (block, at) = self.locate(cell);
        match block {
            Block::Sparse {
                offsets,
                rows,
                values,
            } => {
                let span = offsets[at] as usize..offsets[at + 1] as usize;
                for (&row, &value) in rows[span.clone()].iter().zip(&values[span]) {
                    offer(features[row as usize], value);
                }
            }
            Block::Real(values) => {
                for (&feature, &value) in features.iter().zip(&values[at * features.len()..]) {
                    offer(feature, value);
                }
            }
            Block::Integer(values) => {
                for (&feature, &value) in features.iter().zip(&values[at * features.len()..]) {
                    let missing = value == i32::MIN;
                    offer(feature, if missing { f64::NAN } else { value.into() });
                }
            }
        }
    }

    #[inline(always)]
    fn locate(&self, cell: usize) -> (Block<'a>, usize) {
        let column = self.columns[cell] as usize;
        let block = self.first_columns.partition_point(|&first| first <= column) - 1;
        (self.blocks[block], column - self.first_columns[block])
    }
}

/// For each of `0..len`, its position in `chosen`, or [`UNUSED`].
pub(super) fn positions(chosen: &[u32], len: usize) -> Result<Vec<u32>> {
    let mut positions = vec![UNUSED; len];
    for (position, &index) in chosen.iter().enumerate() {
        ensure(
            positions.get(index as usize) == Some(&UNUSED),
            "a feature is repeated or lies outside the counts",
        )?;
        positions[index as usize] = position as u32;
    }
    Ok(positions)
}
