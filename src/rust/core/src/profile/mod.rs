//! From the scores of all modalities to one short profile for each cell.
//!
//! [`Embeddings`] brings the modalities to one scale. [`Directions`] tests them for spatial pattern,
//! weighs them, and finds the map to the profiles: the *own* view. [`Averaging`] gives the *niche*.

mod clip;
mod correlogram;
mod directions;
mod embeddings;
mod evidence;
mod filled;
mod moments;
mod niche;
mod row;
mod support;
mod totals;
mod view;
mod weights;

pub use clip::SoftClip;
pub use correlogram::Correlogram;
pub use directions::Directions;
pub use embeddings::{Embeddings, Frame};
pub use evidence::chance_correlation;
pub use filled::{filled_rows, is_filled};
pub use moments::{Discriminants, Moments};
pub use niche::{Averaging, Niches};
pub use row::{Block, CHUNK, EMPTY, Row, WIDTH, add, less, mean_of, squared_distance, weigh};
pub use support::modality_support;
pub use totals::Totals;
pub use view::View;
