//! What one cell's move would do to a block's marginal likelihood, prepared ahead of the move.
//!
//! How many similarities a move adds to a block is the same for every cell of a domain, so all
//! that depends on counts is computed once. One logarithm a block remains, eight at a time.

use super::{NormalGamma, Sums};
use crate::simd::{LANES, Lanes, ln};

/// Up to this squared argument, the short series is within 3e-10 of the logarithm.
const SERIES_REACH: f64 = 0.01;

/// The prepared changes of [`LANES`] blocks.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Changes {
    sum: Lanes,
    squares: Lanes,
    inverse_count: Lanes,
    shape: Lanes,
    offset: Lanes,
    /// Twice the rate of the block's posterior Gamma, before the move.
    twice_rate: Lanes,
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
        let rate = prior.rate(block);
        this.sum[lane] = pooled.sum;
        this.squares[lane] = pooled.squares;
        this.inverse_count[lane] = 1.0 / (prior.strength + count);
        this.shape[lane] = shape;
        this.twice_rate[lane] = 2.0 * rate;
        this.offset[lane] = prior.log_constant(count) - shape * ln(rate) - current;
    }

    /// Makes entry `index` of `row` gain nothing.
    pub fn clear(row: &mut [Self], index: usize) {
        let (this, lane) = (&mut row[index / LANES], index % LANES);
        (
            this.shape[lane],
            this.offset[lane],
            this.inverse_count[lane],
        ) = (0.0, 0.0, 0.0);
        // No cell can move a rate this large.
        (this.squares[lane], this.twice_rate[lane]) = (1e100, 1e100);
    }

    /// The gain of the block in `lane` when its sum and its squares grow by these amounts.
    #[inline(always)]
    pub fn gain(&self, lane: usize, sum: f64, squares: f64) -> f64 {
        let growth = self.twice_rate_after(lane, sum, squares) / self.twice_rate[lane];
        self.offset[lane] - self.shape[lane] * ln(growth)
    }

    /// For each lane, the total gain over `rows`, each with its growth in sum and
    /// in squares. Only the first `lanes` results are meaningful.
    ///
    /// A cell barely moves the rate of a block that has many cells, so a short series replaces the
    /// logarithm. Where a tiny domain makes that too coarse, the chunk is computed again in full.
    #[inline(always)]
    pub fn total_gains<'a>(
        rows: impl Iterator<Item = (&'a Self, f64, f64)> + Clone,
        lanes: usize,
    ) -> Lanes {
        let (mut totals, mut reach) = ([0.0; LANES], [0.0; LANES]);
        for (this, sum, squares) in rows.clone() {
            for lane in 0..LANES {
                let (before, after) = (
                    this.twice_rate[lane],
                    this.twice_rate_after(lane, sum, squares),
                );
                let s = (after - before) / (after + before);
                let z = s * s;
                let series = (2.0 + z * (2.0 / 3.0)) + (z * z) * (2.0 / 5.0 + z * (2.0 / 7.0));
                totals[lane] += this.offset[lane] - (this.shape[lane] * s) * series;
                reach[lane] = if reach[lane] > z { reach[lane] } else { z };
            }
        }
        // Keeps the partial read below from shaping how the loop above is vectorised.
        let (mut totals, reach) = std::hint::black_box((totals, reach));
        if reach.iter().take(lanes).any(|&z| z > SERIES_REACH) {
            totals = [0.0; LANES];
            for (this, sum, squares) in rows {
                for (lane, total) in totals.iter_mut().enumerate() {
                    *total += this.gain(lane, sum, squares);
                }
            }
        }
        totals
    }

    #[inline(always)]
    fn twice_rate_after(&self, lane: usize, sum: f64, squares: f64) -> f64 {
        let sum = self.sum[lane] + sum;
        self.squares[lane] + squares - sum * sum * self.inverse_count[lane]
    }
}
