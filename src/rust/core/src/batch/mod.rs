//! Removes technical differences between batches: a factor on each feature's counts, and then an
//! offset in the embedding.

mod anchors;
mod factors;
mod matching;
mod offsets;

pub use anchors::Anchors;
pub use factors::{PseudoBulk, equalise_depth};
pub use offsets::{Alignment, align, offsets_undoing_factors};
