//! Turns raw counts into sparse log-normalised rows, one chunk of cells at a time.

use std::borrow::Cow;

use pulp::Arch;

use super::counts::{UNUSED, positions};
use super::kernels::log1p;
use super::{Counts, Rows};
use crate::Result;
use crate::error::ensure;

/// How a count x becomes log(1 + x · target / size). Each keeps zeros at zero.
#[derive(Debug, Clone, Copy)]
pub enum Transform<'a> {
    /// The values are used as they are.
    Identity,
    /// The size is 1.
    Logarithm,
    /// The size is the cell's total.
    LibrarySize,
    /// The size is the geometric mean of 1 + x over the cell's features.
    CentredLogRatio,
    /// x is 0 or 1, times the feature's inverse frequency; the size counts the cell's ones.
    TfIdf(&'a [f64]),
}

/// Counts together with the way to normalise them.
#[derive(Debug)]
pub struct Normaliser<'a> {
    pub(super) counts: Counts<'a>,
    transform: Transform<'a>,
    target: f64,
    factors: Cow<'a, [f64]>,
    batch: Vec<u32>,
    column_of_feature: Vec<u32>,
    selected: Vec<u32>,
}

impl<'a> Normaliser<'a> {
    /// Each count is first multiplied by its entry of `factors` (features × batches, column-major).
    /// All features count towards a cell's size, but only the `selected` become columns.
    pub fn new(
        counts: Counts<'a>,
        transform: Transform<'a>,
        target: f64,
        factors: &'a [f64],
        batch: Vec<u32>,
        selected: Vec<u32>,
    ) -> Result<Self> {
        let features = counts.features();
        let has_factors = |&b: &u32| (b as usize + 1) * features <= factors.len();
        ensure(
            batch.len() == counts.cells() && batch.iter().all(has_factors),
            "every cell needs a batch with a factor for each feature",
        )?;
        if let Transform::TfIdf(weights) = transform {
            ensure(weights.len() == features, "every feature needs a weight")?;
        }
        Ok(Self {
            column_of_feature: positions(&selected, features)?,
            counts,
            transform,
            target,
            factors: factors.into(),
            batch,
            selected,
        })
    }

    /// Replaces the factors with as many others.
    pub fn set_factors(&mut self, factors: Vec<f64>) {
        assert_eq!(factors.len(), self.factors.len());
        self.factors = factors.into();
    }

    /// The batch of each cell.
    pub fn batch(&self) -> &[u32] {
        &self.batch
    }

    /// The number of selected features.
    pub fn columns(&self) -> usize {
        self.selected.len()
    }

    /// One row for each cell of a chunk.
    pub(super) fn rows(&self, chunk: usize) -> Rows {
        let cells = self.counts.chunk(chunk);
        let most = |cell| self.counts.most_entries(cell).min(self.columns());
        let mut rows = Rows::with_capacity(cells.clone().map(most).sum());
        let (mut columns, mut values, mut logs) = (Vec::new(), Vec::new(), Vec::new());
        for cell in cells {
            let room = self.counts.most_entries(cell);
            if columns.len() < room {
                columns.resize(room, 0);
                values.resize(room, 0.0);
            }
            let (len, size) = self.read(cell, &mut columns, &mut values, &mut logs);
            let (columns, values) = (&columns[..len], &mut values[..len]);
            let scale = match self.transform {
                Transform::Identity => 1.0,
                Transform::Logarithm => self.target,
                _ => self.target / size,
            };
            if let Transform::TfIdf(weights) = self.transform {
                for (value, &column) in values.iter_mut().zip(columns) {
                    *value *= weights[self.selected[column as usize] as usize];
                }
            }
            rows.extend(columns, values.iter().map(|value| (value * scale) as f32));
            rows.end_row();
        }
        if !matches!(self.transform, Transform::Identity) {
            log1p(Arch::new(), rows.values_mut());
        }
        rows
    }

    /// Writes a cell's selected values, times their factors. Returns their number and its size.
    fn read(
        &self,
        cell: usize,
        columns: &mut [u32],
        values: &mut [f64],
        logs: &mut Vec<f32>,
    ) -> (usize, f64) {
        let features = self.counts.features();
        let factors = &self.factors[self.batch[cell] as usize * features..][..features];
        let column_of_feature = &self.column_of_feature[..features];
        let binary = matches!(self.transform, Transform::TfIdf(_));
        let (mut len, mut size) = (0, 0.0);
        self.counts.visit(cell, |feature, count| {
            let value = factors[feature] * if binary { 1.0 } else { count };
            size += value;
            columns[len] = column_of_feature[feature];
            values[len] = value;
            len += 1;
        });
        if self.columns() < features {
            len = drop_unused(&mut columns[..len], values);
        }
        if matches!(self.transform, Transform::CentredLogRatio) {
            logs.clear();
            self.counts.visit(cell, |feature, count| {
                logs.push((factors[feature] * count) as f32);
            });
            log1p(Arch::new(), logs);
            size = (logs.iter().map(|&log| f64::from(log)).sum::<f64>() / features as f64).exp();
        }
        (len, size)
    }
}

/// Moves the entries of selected features to the front, and returns their number.
fn drop_unused(columns: &mut [u32], values: &mut [f64]) -> usize {
    let mut kept = 0;
    for entry in 0..columns.len() {
        // Whether a feature is selected cannot be predicted, so this does not branch on it.
        let column = columns[entry];
        columns[kept] = column;
        values[kept] = values[entry];
        kept += usize::from(column != UNUSED);
    }
    kept
}
