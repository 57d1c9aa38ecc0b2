//! The leading eigenvectors of a symmetric matrix, by block Lanczos with full reorthogonalisation.

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use rand::RngExt;

use super::LANE;
use crate::random::{Stream, stream};
use crate::{Control, Error, Result};

/// The residual, relative to its eigenvalue, that is accepted for the leading three fifths of the
/// vectors and for the rest. The rest usually lie in the noise, where eigenvalues nearly tie.
const TOLERANCES: [f64; 2] = [2e-3, 3e-2];

/// Eigenvalues below this share of the largest cannot be told from zero in single precision.
const ROUNDING: f64 = 2e-6;

/// Eigenvalues in decreasing order, and their vectors as columns.
pub(super) struct Eigenpairs {
    pub values: Vec<f64>,
    pub vectors: Mat<f32>,
}

/// Up to `wanted` positive eigenpairs of the matrix that `times` applies to [`LANE`] columns.
pub(super) fn leading(
    side: usize,
    times: impl Fn(MatRef<f32>) -> Result<Mat<f32>>,
    wanted: usize,
    control: &Control,
) -> Result<Eigenpairs> {
    let wanted = wanted.min(side);
    let limit = (10 * wanted).max(160).next_multiple_of(LANE).min(side);
    // A fixed stream: an embedding must not depend on the caller's seed.
    let mut rng = stream(0, 0);

    let mut basis = Mat::<f32>::zeros(side, 0);
    basis.reserve(side, limit);
    let mut projected = Mat::<f64>::zeros(limit, limit);
    let mut block = Mat::from_fn(side, LANE, |_, _| rng.random::<f32>() - 0.5);
    let mut next_check = 11 * wanted / 2;
    loop {
        let start = basis.ncols();
        let width = LANE.min(limit - start);
        let end = start + width;
        orthonormalise(block.subcols_mut(0, width), basis.rb(), &mut rng)?;
        basis.resize_with(side, end, |row, column| block[(row, column - start)]);

        control.check()?;
        block = times(block.rb())?;
        let overlaps = remove_span(block.subcols_mut(0, width), basis.rb());
        for (column, row) in (0..width).flat_map(|j| (0..end).map(move |i| (j, i))) {
            projected[(start + column, row)] = overlaps[(row, column)].into();
        }

        if end < next_check.min(limit) {
            continue;
        }
        let ritz = solve(projected.submatrix(0, 0, end, end), wanted)?;
        let residuals = block.subcols(0, width) * ritz.vectors.subrows(start, width);
        if end == limit || converged(&ritz.values, residuals.rb()) {
            let nonzero = |&&value: &&f64| value > ROUNDING * ritz.values[0];
            let rank = ritz.values.iter().take_while(nonzero).count();
            return Ok(Eigenpairs {
                values: ritz.values[..rank].to_vec(),
                vectors: &basis * ritz.vectors.subcols(0, rank),
            });
        }
        // A check costs as much as several blocks.
        next_check = end + end / 3;
    }
}

/// The leading eigenpairs of a small matrix, given by its lower triangle.
fn solve(matrix: MatRef<f64>, wanted: usize) -> Result<Eigenpairs> {
    let eigen = (matrix.self_adjoint_eigen(Side::Lower))
        .map_err(|_| Error::Numerical("the principal components did not converge".to_owned()))?;
    let last = matrix.nrows() - 1;
    Ok(Eigenpairs {
        values: (0..wanted).map(|k| eigen.S()[last - k]).collect(),
        vectors: Mat::from_fn(last + 1, wanted, |i, k| eigen.U()[(i, last - k)] as f32),
    })
}

fn converged(values: &[f64], residuals: MatRef<f32>) -> bool {
    values.iter().enumerate().all(|(k, value)| {
        let tolerance = TOLERANCES[usize::from(5 * k >= 3 * values.len())];
        f64::from(residuals.col(k).norm_l2()) <= tolerance * value + ROUNDING * values[0]
    })
}

/// Subtracts from `block` its projection on the orthonormal `basis`, and returns the coefficients.
fn remove_span(block: MatMut<f32>, basis: MatRef<f32>) -> Mat<f32> {
    let overlaps = basis.transpose() * block.rb();
    matmul(block, Accum::Add, basis, &overlaps, -1.0, Par::Seq);
    overlaps
}

/// Makes `block` orthonormal and orthogonal to `basis`. Columns that add no direction, as happens
/// when the rank is low, are replaced by random ones.
fn orthonormalise(mut block: MatMut<f32>, basis: MatRef<f32>, rng: &mut Stream) -> Result<()> {
    for _ in 0..10 {
        normalise_in_turn(block.rb_mut(), rng);
        remove_span(block.rb_mut(), basis);
        // Gram-Schmidt is accurate to rounding if no column lost much of its length.
        if normalise_in_turn(block.rb_mut(), rng) > 0.7 {
            return Ok(());
        }
    }
    Err(Error::Numerical(
        "the principal components lost their orthogonality".to_owned(),
    ))
}

/// One round of Gram-Schmidt. Returns the least length that a column was left with.
fn normalise_in_turn(mut block: MatMut<f32>, rng: &mut Stream) -> f32 {
    let mut least = f32::INFINITY;
    for index in 0..block.ncols() {
        let (done, rest) = block.rb_mut().split_at_col_mut(index);
        let mut column = rest.subcols_mut(0, 1);
        remove_span(column.rb_mut(), done.rb());
        let length = column.norm_l2();
        least = least.min(length);
        let values = column.col_mut(0).iter_mut();
        // The matrix is scaled to a norm near 1, so a shorter column is only rounding error.
        if length > 1e-9 {
            values.for_each(|value| *value /= length);
        } else {
            let scale = (done.nrows() as f32).sqrt().recip();
            values.for_each(|value| *value = scale * rng.random_range(-1.7..1.7));
        }
    }
    least
}
