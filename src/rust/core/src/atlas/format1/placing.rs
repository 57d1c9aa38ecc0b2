//! Moves each batch of new cells to where it best matches the fitted ones.

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis};
use rayon::prelude::*;

use super::Anchors;
use super::matching::Matching;
use crate::error::require;
use crate::graph::Graph;
use crate::{Control, Result};

/// The new cells' scores, in which an empty cell's row is zero.
pub struct Scores<'a> {
    pub raw: ArrayView2<'a, f64>,
    /// After [`factors_towards`](super::factors_towards), if the cells have counts.
    pub scaled: Option<ArrayView2<'a, f64>>,
    /// Zero for an empty cell.
    pub sizes: &'a [f64],
}

/// Writes the aligned scores to `placed`. Factors distort a batch that has only some of the
/// domains, so each batch gets them only if it then matches better.
pub fn place(
    scores: &Scores,
    graph: &Graph,
    batch: &[u32],
    reference: &Anchors,
    mut placed: ArrayViewMut2<f64>,
    control: &Control,
) -> Result<()> {
    let (raw, width) = (scores.raw, scores.raw.ncols());
    require(
        [raw.nrows(), batch.len(), scores.sizes.len()] == [graph.len(); 3]
            && placed.dim() == raw.dim()
            && scores.scaled.is_none_or(|x| x.dim() == raw.dim())
            && batch.iter().all(|&index| (index as usize) < batch.len())
            && reference.has_width(width),
        "the embedding, the batches and the reference do not belong together",
    )?;
    let mut members = vec![Vec::new(); batch.iter().max().map_or(0, |&x| x as usize + 1)];
    (0..batch.len()).for_each(|cell| members[batch[cell] as usize].push(cell));

    let slide = |scores: ArrayView2<f64>, cells: &[usize], expected: Array1<f64>| {
        let filled: Vec<usize> = cells
            .iter()
            .copied()
            .filter(|&x| has_data(scores, x))
            .collect();
        let anchors = Anchors::new(scores, graph, batch, &filled)?;
        if anchors.sizes.is_empty() || reference.sizes.is_empty() {
            return Ok((Array1::zeros(width), 0.0));
        }
        let matching = Matching::new(&anchors, reference);
        let offset = matching.best_offset(expected.view());
        let misfit = matching.misfit(&offset);
        control.check().map(|()| (offset, misfit))
    };
    let choices = members.par_iter().map(|cells| {
        let (offset, misfit) = slide(raw, cells, Array1::zeros(width))?;
        let Some(scaled) = scores.scaled else {
            return Ok((raw, offset));
        };
        let change = raw.select(Axis(0), cells) - scaled.select(Axis(0), cells);
        let (other, other_misfit) = slide(scaled, cells, mean_of_filled(&change))?;
        Ok(if other_misfit < misfit {
            (scaled, other)
        } else {
            (raw, offset)
        })
    });
    let choices = choices.collect::<Result<Vec<_>>>()?;
    for (cell, mut row) in placed.outer_iter_mut().enumerate() {
        let (source, offset) = &choices[batch[cell] as usize];
        row.assign(&source.row(cell));
        row.scaled_add(f64::from(scores.sizes[cell] > 0.0), offset);
    }
    Ok(())
}

fn mean_of_filled(rows: &Array2<f64>) -> Array1<f64> {
    let filled = (0..rows.nrows()).filter(|&row| has_data(rows.view(), row));
    let sum = rows
        .outer_iter()
        .fold(Array1::zeros(rows.ncols()), |sum, row| sum + row);
    sum / filled.count().max(1) as f64
}

pub(super) fn has_data(scores: ArrayView2<f64>, cell: usize) -> bool {
    scores.row(cell).iter().any(|&x| x != 0.0)
}
