//! Builds neighbour graphs for R, and reads them back.

use baysc_core::error::require;
use baysc_core::graph::{self, Graph, Neighbourhood};
use baysc_core::{Error, Result};
use extendr_api::prelude::*;
use ndarray::{ArrayView2, ShapeBuilder};

use crate::bridge;

/// `sample` holds a factor's codes, and `radius` one number or none.
#[extendr]
fn rust_spatial_graph(
    coords: &[f64],
    sample: &[i32],
    radius: &[f64],
    neighbours: i32,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let shape = (sample.len(), coords.len() / sample.len().max(1));
        let coords = ArrayView2::from_shape(shape.f(), coords)
            .map_err(|_| Error::Input("each cell needs a row of coordinates".to_owned()))?;
        let sample: Vec<_> = sample
            .iter()
            .map(|&code| (code as u32).wrapping_sub(1))
            .collect();
        let neighbourhood = match radius.first() {
            Some(&distance) => Neighbourhood::Radius(distance),
            None => Neighbourhood::Automatic(neighbours as usize),
        };
        let tissue = bridge::compute(threads, &Robj::from(()), |control| {
            graph::build(coords, &sample, neighbourhood, control)
        })?;
        let (offsets, neighbours) = tissue.graph.as_csr();
        require(
            i32::try_from(neighbours.len()).is_ok(),
            "the graph has too many edges for R; lower 'neighbours'",
        )?;
        Ok(list!(
            offsets = to_integers(offsets, |offset| offset as i32),
            neighbours = to_integers(neighbours, |cell| cell as i32),
            layout = tissue
                .layouts
                .iter()
                .map(|layout| layout.name())
                .collect::<Vec<_>>(),
            spacing = tissue.spacing,
            degree = tissue.graph.mean_degree()
        ))
    })
}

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

fn to_integers<T: Copy>(values: &[T], convert: impl Fn(T) -> i32) -> Integers {
    Integers::from_values(values.iter().map(|&value| convert(value)))
}

extendr_module! {
    mod graph;
    fn rust_spatial_graph;
}
