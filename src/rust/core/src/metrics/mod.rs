//! Scores that compare two labellings of the same cells, or one labelling with the tissue.
//!
//! Labels are small 0-based codes; a code may be unused.

mod composition;
mod contingency;
mod information;
pub mod markers;
mod moran;
mod pseudo;
mod spari;

pub use composition::composition_distances;
pub use contingency::Contingency;
pub use information::Information;
pub use moran::moran;
pub use pseudo::pseudo_deviance;
pub use spari::spari;

/// The number of cells with each label.
fn group_sizes(labels: &[u32]) -> Vec<u64> {
    let mut sizes = vec![0; labels.iter().max().map_or(0, |&most| most as usize + 1)];
    for &label in labels {
        sizes[label as usize] += 1;
    }
    sizes
}

/// The number of unordered pairs among `n` cells.
fn pairs(n: u64) -> f64 {
    (n * n.saturating_sub(1) / 2) as f64
}
