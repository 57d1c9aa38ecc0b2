//! What one cell's move would do to a block's marginal likelihood, prepared ahead of the move.
//!
//! How many similarities a move adds to a block is the same for every cell of a domain, so all
//! that depends on counts is computed once. One logarithm a block remains, eight at a time.

use super::{NormalGamma, Sums};
use crate::simd::{LANES, Lanes, ln};

/// The prepared changes of [`LANES`] blocks. A lane that was never set gains nothing.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Changes {
    sum: Lanes,
    squares: Lanes,
    inverse_count: Lanes,
    shape: Lanes,
    offset: Lanes,
}

impl Changes {
    /// Prepares entry `index` of `row` for a `block`, whose log marginal likelihood is `current`,
    /// that is to hold `count` observations.
    #[inline(always)]
    pub fn prepare(
        row: &mut [Self],
        index: usize,
        prior: NormalGamma,
        (block, current): (Sums, f64),
        count: f64,
    ) {
        let (this, lane) = (&mut row[index / LANES], index % LANES);
        let (pooled, shape) = (prior.pooled(block), NormalGamma::shape(count));
        this.sum[lane] = pooled.sum;
        this.squares[lane] = pooled.squares;
        this.inverse_count[lane] = 1.0 / (prior.strength + count);
        this.shape[lane] = shape;
        this.offset[lane] = prior.log_constant(count) + shape * std::f64::consts::LN_2 - current;
    }

    /// Makes entry `index` of `row` gain nothing.
    pub fn clear(row: &mut [Self], index: usize) {
        let (this, lane) = (&mut row[index / LANES], index % LANES);
        (this.shape[lane], this.offset[lane]) = (0.0, 0.0);
    }

    /// The gain of the block in `lane` when its sum and its squares grow by these amounts.
    #[inline(always)]
    pub fn gain(&self, lane: usize, sum: f64, squares: f64) -> f64 {
        let sum = self.sum[lane] + sum;
        let twice_rate = self.squares[lane] + squares - sum * sum * self.inverse_count[lane];
        self.offset[lane] - self.shape[lane] * ln(twice_rate)
    }
}
