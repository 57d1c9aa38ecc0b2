//! Functions of small symmetric matrices.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use ndarray::{Array1, Array2, ArrayView2, s};

use crate::{Error, Result};

/// Below this share of the largest eigenvalue, a direction holds only rounding error.
const ROUNDING: f64 = 1e-6;

/// Eigenvalues from the largest down, with their vectors as columns.
pub struct Spectrum {
    pub values: Array1<f64>,
    pub vectors: Array2<f64>,
}

impl Spectrum {
    /// Of the symmetric part of `matrix`.
    pub fn new(matrix: ArrayView2<f64>) -> Result<Self> {
        let order = matrix.nrows();
        let symmetric = Mat::from_fn(order, order, |i, j| 0.5 * (matrix[[i, j]] + matrix[[j, i]]));
        let eigen = (symmetric.self_adjoint_eigen(Side::Lower))
            .map_err(|_| Error::Numerical("a covariance could not be decomposed".to_owned()))?;
        Ok(Self {
            values: Array1::from_shape_fn(order, |k| eigen.S()[order - 1 - k]),
            vectors: Array2::from_shape_fn((order, order), |(i, k)| eigen.U()[(i, order - 1 - k)]),
        })
    }

    /// Keeps at most `most` leading directions, all clearly positive.
    pub fn leading(self, most: usize) -> Self {
        let top = self.values.first().map_or(0.0, |top| top.abs());
        self.leading_beside(most, top)
    }

    /// The same, where the rounding is that of numbers of this `size`.
    pub fn leading_beside(self, most: usize, size: f64) -> Self {
        let floor = ROUNDING * size;
        let kept = (self.values.iter().take(most)).take_while(|&&value| value > floor);
        let kept = kept.count();
        Self {
            values: self.values.slice(s![..kept]).to_owned(),
            vectors: self.vectors.slice(s![.., ..kept]).to_owned(),
        }
    }

    /// The vectors, each multiplied by a function of its value.
    pub fn scaled(&self, scale: impl Fn(f64) -> f64) -> Array2<f64> {
        &self.vectors * &self.values.mapv(scale)
    }
}

/// The columns that an invertible `matrix` takes to those of `values`.
pub fn solve(matrix: ArrayView2<f64>, values: ArrayView2<f64>) -> Array2<f64> {
    let as_faer = |x: ArrayView2<f64>| Mat::from_fn(x.nrows(), x.ncols(), |i, j| x[[i, j]]);
    let found = as_faer(matrix).partial_piv_lu().solve(as_faer(values));
    Array2::from_shape_fn(values.dim(), |at| found[at])
}
