//! From the scores of all modalities to one short profile for each cell.
//!
//! [`Embeddings`] brings the modalities to one scale. [`Directions`] tests them for spatial pattern,
//! weighs them, and finds the map to the profiles.

mod clip;
mod copies;
mod correlogram;
mod directions;
mod embeddings;
mod evidence;
mod filled;
mod row;
mod spill;
mod support;
mod weights;

pub use clip::SoftClip;
pub use copies::distinct_cells;
pub use correlogram::Correlogram;
pub use directions::Directions;
pub use embeddings::{Embeddings, Frame};
pub use evidence::chance_correlation;
pub use filled::{filled_rows, is_filled};
pub use row::{Block, CHUNK, EMPTY, Row, WIDTH, less, mean_of, plus, squared_distance, weigh, zip};
pub use spill::is_spill_over;
pub use support::modality_support;
