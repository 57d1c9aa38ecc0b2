//! Labels new cells with a fit of format 1.
//!
//! Saved fits rely on these files giving the same answers for good, so they repeat what they need
//! of the fitting code as it was. They take from the rest of the crate only the neighbour graph.

mod anchors;
mod empty;
mod factors;
mod field;
mod matching;
mod niche;
mod placing;
mod profile;

pub use anchors::Anchors;
pub use factors::{Totals, factors_towards};
pub use field::Classifier;
pub use niche::Averaging;
pub use placing::{Scores, place};
pub use profile::{Frame, Row, WIDTH};

const DAMAGED: &str = "the fit is damaged; fit the model again";

/// Cells in one unit of work.
const CHUNK: usize = 1024;

/// Stream `index` of `seed`.
fn stream(seed: u64, index: u64) -> rand_chacha::ChaCha8Rng {
    let mut rng: rand_chacha::ChaCha8Rng = rand::SeedableRng::seed_from_u64(seed);
    rng.set_stream(index);
    rng
}
