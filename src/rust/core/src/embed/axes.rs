//! The principal axes of normalised features.
//!
//! With many features and few cells, a cell's own noise turns the axes towards it, most of all a
//! shallow cell's. The default model therefore leaves out the product of each cell with itself,
//! both from the axes and from the cell's scores.

use faer::{Mat, MatRef};
use ndarray::{Array2, ShapeBuilder};
use rayon::prelude::*;

use super::basis::Basis;
use super::gram::Gram;
use super::lanczos::leading;
use super::{Centred, Normaliser, pooled};
use crate::error::{ensure, require};
use crate::graph::Graph;
use crate::{Calibration, Control, Result};

/// With this many cells for each feature, or in all, one cell has no say in the axes.
const CELLS_PER_FEATURE: usize = 10;
const MOST_CELLS: usize = 50_000;

pub struct Axes {
    /// Features by components, column-major. The entry of largest magnitude in each is positive.
    pub vectors: Array2<f64>,
    /// Cells by components: the part of each score that is due to the cell's own pull on the axis.
    /// It has no rows if that is not taken out.
    pub own: Array2<f64>,
}

/// What the default model adds to plain principal components.
#[derive(Clone, Copy)]
pub struct Refinement<'a> {
    /// Among the cells, if they may be pooled with their neighbours.
    pub graph: Option<&'a Graph>,
    pub calibration: &'a Calibration,
}

/// Up to `wanted` leading axes of the matrix whose column j is (feature j − `centres[j]`) ·
/// `weights[j]`. The weights should bring its Frobenius norm near 1.
pub fn axes(
    data: &Normaliser,
    centres: &[f64],
    weights: &[f64],
    wanted: usize,
    refinement: Option<Refinement>,
    control: &Control,
) -> Result<Axes> {
    ensure(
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
    let (cells, features) = (matrix.height(), matrix.width());
    // Axes that span most of the features were not chosen, and so cannot have been misled.
    let refinement = refinement.filter(|_| features > 2 * wanted);
    let lengths = refinement.map(|_| matrix.squared_lengths());

    // The Lanczos basis and the sums of each thread live on the shorter side.
    let turned = features > cells;
    let matrix = if turned {
        matrix.transposed(control)?
    } else {
        matrix
    };
    let (mut basis, scores) = if turned {
        let (basis, scores) = over_cells(&matrix, lengths.as_deref(), wanted, control)?;
        (basis, Some(scores))
    } else {
        let few = cells <= MOST_CELLS.min(CELLS_PER_FEATURE * features);
        let basis = over_features(&matrix, lengths.as_deref().filter(|_| few), wanted, control)?;
        let first = basis
            .vectors
            .subcols(0, basis.vectors.ncols().min(super::LANE));
        let scores = refinement
            .map(|_| matrix.times(first, control))
            .transpose()?;
        (basis, scores)
    };
    if let (
        Some(Refinement {
            graph: Some(graph),
            calibration,
        }),
        Some(scores),
        Some(lengths),
    ) = (refinement, scores, lengths)
    {
        let strength = pooled::Strength::new(scores.as_ref(), graph, calibration);
        if strength.is_faint(features, cells, calibration) {
            let transposed = if turned {
                matrix
            } else {
                matrix.transposed(control)?
            };
            let found = pooled::axes(
                &transposed,
                &lengths,
                graph,
                &strength,
                calibration,
                control,
            )?;
            basis = found.followed_by(&basis, wanted);
        }
    }
    Ok(basis.into())
}

fn over_features(
    matrix: &Centred,
    lengths: Option<&[f32]>,
    wanted: usize,
    control: &Control,
) -> Result<Basis> {
    let gram = Gram::new(matrix, control)?;
    let pairs = leading(
        matrix.width(),
        |block| gram.times(block, control),
        wanted,
        control,
    )?;
    let own = match lengths {
        Some(lengths) => {
            let scores = matrix.times(pairs.vectors.as_ref(), control)?;
            let share = |cell: usize, k: usize| (lengths[cell] / pairs.values[k] as f32).min(0.5);
            Mat::from_fn(scores.nrows(), scores.ncols(), |cell, k| {
                share(cell, k) * scores[(cell, k)]
            })
        }
        None => Mat::zeros(0, pairs.values.len()),
    };
    Ok(Basis {
        vectors: pairs.vectors,
        own,
    })
}

/// `transposed` is features by cells. Also returns the cells' scores, up to a factor for each axis.
fn over_cells(
    transposed: &Centred,
    lengths: Option<&[f32]>,
    wanted: usize,
    control: &Control,
) -> Result<(Basis, Mat<f32>)> {
    let (gram, cells) = (Gram::new(transposed, control)?, transposed.width());
    // A diagonal of one value changes no eigenvector, and keeps the matrix about positive.
    let level = lengths.map_or(0.0, |all| all.iter().sum::<f32>() / cells as f32);
    let times = |block: MatRef<f32>| {
        let image = gram.times(block, control)?;
        Ok(match lengths {
            Some(lengths) => Mat::from_fn(cells, block.ncols(), |i, j| {
                image[(i, j)] - (lengths[i] - level) * block[(i, j)]
            }),
            None => image,
        })
    };
    let pairs = leading(cells, times, wanted, control)?;
    let shared = pairs
        .values
        .iter()
        .filter(|&&value| value > level.into())
        .count();
    let mixes = pairs
        .vectors
        .subcols(0, shared.max(1).min(pairs.values.len()));
    Ok((
        Basis::mixing(transposed, mixes, lengths, control)?,
        mixes.to_owned(),
    ))
}

impl From<Basis> for Axes {
    fn from(basis: Basis) -> Self {
        let widen = |matrix: &Mat<f32>| {
            Array2::from_shape_fn(matrix.shape().f(), |at| f64::from(matrix[at]))
        };
        let (mut vectors, mut own) = (widen(&basis.vectors), widen(&basis.own));
        for (mut axis, mut own) in vectors.columns_mut().into_iter().zip(own.columns_mut()) {
            let peak = axis.fold(0.0, |a: f64, &b| if b.abs() > a.abs() { b } else { a });
            axis *= peak.signum();
            own *= peak.signum();
        }
        Self { vectors, own }
    }
}
