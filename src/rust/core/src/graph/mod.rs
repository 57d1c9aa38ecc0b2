//! Which cells are neighbours in the tissue.
//!
//! Every decision rests on ratios of distances, and ties go to the lower cell index, so a change
//! of unit, offset, rotation or reflection leaves the graph as it is.

mod adjacency;
mod build;
mod components;
mod edge;
mod fields;
mod join;
mod lattice;
mod layout;
mod observed;
mod patches;
mod pieces;
mod radius;
mod regions;
mod rows;
mod scattered;
mod search;
mod sites;
mod stack;
#[cfg(test)]
mod tests;
mod tree;

pub use adjacency::Graph;
pub use build::{Neighbourhood, Tissue, build};
pub(crate) use components::paired_components;
pub use edge::near_edge;
pub use fields::{adjoin, may_adjoin};
pub use layout::Layout;
pub use observed::Observed;
pub use patches::{Patches, Quota};
pub use pieces::pieces;
pub use regions::{Region, regions};
