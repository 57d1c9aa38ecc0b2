//! Removes technical differences between batches, and leaves differences in tissue.
//!
//! Tissue differs between batches in the same directions as it differs within them, and a batch
//! effect in any direction. [`Variation`] finds those directions, and [`Differences`] divides the
//! batches' means accordingly, first in the counts and then in the scores.

mod anchors;
mod completion;
mod differences;
mod factors;
mod kinship;
mod matching;
mod offsets;
mod overlay;
mod panels;
mod partners;
mod patterns;
mod placing;
mod seams;
mod units;
mod variation;

pub use anchors::{ANCHORS, Anchors};
pub use completion::complete;
pub use differences::{Differences, Effects};
pub use factors::{Factors, Loadings, Scaling, equalising_factors, fit_factors};
pub use offsets::{Alignment, align};
pub use panels::unshared_features;
pub use patterns::own_patterns;
pub use placing::{Bulk, factors_towards, place};
pub use seams::join_seamless;
pub use units::{scrambled_batches, shifted_units};
pub use variation::Variation;
