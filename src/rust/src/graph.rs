//! Converts neighbour graphs between R and the core.

use baysc_core::graph::Graph;
use baysc_core::{Error, Result};
use extendr_api::prelude::List;

/// Reads the list that `.spatialGraph()` returns.
pub fn from_r(graph: &List) -> Result<Graph> {
    // A negative index wraps to one that `from_csr` refuses.
    Graph::from_csr(
        integers(graph, "offsets", |offset| offset as usize)?,
        integers(graph, "neighbours", |cell| cell as u32)?,
    )
}

fn integers<T>(graph: &List, field: &str, convert: impl Fn(i32) -> T) -> Result<Vec<T>> {
    graph
        .iter()
        .find(|(name, _)| *name == field)
        .and_then(|(_, values)| {
            Some(
                values
                    .as_integer_slice()?
                    .iter()
                    .map(|&v| convert(v))
                    .collect(),
            )
        })
        .ok_or_else(|| Error::Input(format!("the graph has no integer '{field}'")))
}
