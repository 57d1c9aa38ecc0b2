//! Axes that are sums of cells, and the part of each score that a cell owes to itself.

use faer::{Mat, MatRef};

use super::Centred;
use crate::{Control, Result};

/// Axes of unit length, and the `own` parts of the cells' scores on them.
pub(super) struct Basis {
    pub vectors: Mat<f32>,
    pub own: Mat<f32>,
}

impl Basis {
    /// Each axis is the sum of the cells, times its column of `mixes`.
    pub fn mixing(
        transposed: &Centred,
        mixes: MatRef<f32>,
        lengths: Option<&[f32]>,
        control: &Control,
    ) -> Result<Self> {
        let mut vectors = transposed.times(mixes, control)?;
        let lengths = lengths.unwrap_or_default();
        let mut own = Mat::from_fn(lengths.len(), mixes.ncols(), |cell, k| {
            lengths[cell] * mixes[(cell, k)]
        });
        for (mut vector, mut own) in vectors.col_iter_mut().zip(own.col_iter_mut()) {
            let scale = faer::Scale(vector.norm_l2().max(f32::MIN_POSITIVE).recip());
            vector *= scale;
            own *= scale;
        }
        Ok(Self { vectors, own })
    }

    /// These axes, then what each of the `others` adds to them, up to `most` in all.
    pub fn followed_by(self, others: &Self, most: usize) -> Self {
        let overlaps = self.vectors.transpose() * &others.vectors;
        let vectors = &others.vectors - &self.vectors * &overlaps;
        let mut own = -(&self.own * &overlaps);
        if others.own.nrows() > 0 {
            own += &others.own;
        }
        let first = self.vectors.ncols();
        let join = |own: &Mat<f32>, added: &Mat<f32>| {
            Mat::from_fn(own.nrows(), most.min(first + added.ncols()), |i, k| {
                if k < first {
                    own[(i, k)]
                } else {
                    added[(i, k - first)]
                }
            })
        };
        Self {
            vectors: join(&self.vectors, &vectors),
            own: join(&self.own, &own),
        }
    }
}
