//! Which cells are neighbours in the tissue.

mod adjacency;

pub use adjacency::Graph;
