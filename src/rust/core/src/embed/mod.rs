//! From counts to embeddings: normalisation and a truncated SVD that never make the counts dense.
//!
//! A caller [`scan`]s the counts, picks features from their [`moments`], finds the [`Axes`] of
//! those features and then [`score`]s every cell. Scanning and scoring may be done block by block.

mod axes;
mod basis;
mod batches;
mod checksums;
mod counts;
mod depth;
mod gram;
mod kernels;
mod lanczos;
mod moments;
mod normalise;
mod pooled;
mod scan;
mod score;
mod sparse;

pub use axes::{Axes, Refinement, axes};
pub use batches::{BatchMoments, batch_moments};
pub use checksums::checksums;
pub use counts::{Block, Counts};
pub use depth::{DepthBias, bias_at};
pub use moments::{Moments, moments};
pub use normalise::{Normaliser, Transform};
pub use scan::{BadValue, Scan, Tally, scan};
pub use score::score;
pub use sparse::{Centred, Rows};

use crate::simd::{LANE, Lane};

/// Cells in one unit of parallel work. Fixed, so that sums do not depend on the number of threads.
const CHUNK: usize = 256;
