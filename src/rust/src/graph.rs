//! Builds neighbour graphs, which stay in native memory while R holds a pointer to them.

use std::sync::Arc;

use baysc_core::error::{ensure, require};
use baysc_core::graph::{self, Graph, Neighbourhood};
use baysc_core::{Error, Result};
use extendr_api::prelude::*;
use ndarray::{ArrayView2, ShapeBuilder};

use crate::bridge;
use crate::convert::{as_matrices, integers_to_r, read, read_native, zero_based};

pub fn hold(graph: Graph) -> Robj {
    ExternalPtr::new(Arc::new(graph)).into()
}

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
            .map_err(|_| Error::Internal("each cell needs a row of coordinates".to_owned()))?;
        let sample = zero_based(sample);
        let neighbourhood = match radius.first() {
            Some(&distance) => Neighbourhood::Radius(distance),
            None => Neighbourhood::Automatic(neighbours as usize),
        };
        let tissue = bridge::compute(threads, &Robj::from(()), |control| {
            graph::build(coords, &sample, neighbourhood, control)
        })?;
        let degree = tissue.graph.mean_degree();
        Ok(list!(
            edges = hold(tissue.graph),
            layout = tissue
                .layouts
                .iter()
                .map(|layout| layout.name())
                .collect::<Vec<_>>(),
            spacing = tissue.spacing,
            degree = degree
        ))
    })
}

/// Without a `graph`, only whether the samples may be fields of view that adjoin.
#[extendr]
fn rust_samples_adjoin(coords: Robj, sample: &[i32], graph: List) -> List {
    bridge::respond(|| {
        let (coords, sample) = ([coords], zero_based(sample));
        let coords = as_matrices(&coords)?[0];
        Ok(match graph.is_empty() {
            true => graph::may_adjoin(coords, &sample),
            false => graph::adjoin(coords, &sample, from_r(&graph)?.as_ref()),
        })
    })
}

/// Which of `cells` lie near the edge of the tissue.
#[extendr]
fn rust_near_edge(coords: Robj, graph: List, cells: &[i32]) -> List {
    bridge::respond(|| {
        let (coords, edges) = ([coords], from_r(&graph)?);
        let (coords, cells) = (as_matrices(&coords)?[0], zero_based(cells).into_iter());
        Ok(cells
            .map(|cell| graph::near_edge(coords, &edges, cell as usize))
            .collect::<Vec<_>>())
    })
}

/// For each cell, a number that the cells of its piece share.
#[extendr]
fn rust_pieces(coords: Robj, sample: &[i32], graph: List, threads: i32) -> List {
    bridge::respond(|| {
        let (coords, edges) = ([coords], from_r(&graph)?);
        let (coords, samples) = (as_matrices(&coords)?[0], zero_based(sample));
        ensure(
            [coords.nrows(), samples.len()] == [edges.len(); 2],
            "every cell needs a position and a sample",
        )?;
        let pieces = bridge::compute(threads, &Robj::from(()), |_| {
            Ok(graph::pieces(&edges, coords, &samples))
        })?;
        Ok(integers_to_r(
            pieces.into_iter().map(|cell| cell as i32 + 1),
        ))
    })
}

/// A neighbour of each of `cells`, or the cell itself if it has none.
#[extendr]
fn rust_partners(graph: List, cells: &[i32]) -> List {
    bridge::respond(|| {
        let edges = from_r(&graph)?;
        let partner = |cell: u32| {
            let around = edges.neighbours(cell as usize);
            *around
                .get(cell as usize % around.len().max(1))
                .unwrap_or(&cell) as i32
                + 1
        };
        Ok(zero_based(cells)
            .into_iter()
            .map(partner)
            .collect::<Vec<_>>())
    })
}

/// The edges as plain vectors, which can be sent to another process.
#[extendr]
fn rust_export_edges(graph: List) -> List {
    bridge::respond(|| {
        let graph = from_r(&graph)?;
        let (offsets, neighbours) = graph.as_csr();
        require(
            i32::try_from(neighbours.len()).is_ok(),
            "the graph has too many edges to send to workers; leave 'BPPARAM' out",
        )?;
        Ok(list!(
            offsets = integers_to_r(offsets.iter().map(|&offset| offset as i32)),
            neighbours = integers_to_r(neighbours.iter().map(|&cell| cell as i32))
        ))
    })
}

/// Exported edges, back in native memory.
#[extendr]
fn rust_import_edges(graph: List) -> List {
    bridge::respond(|| Ok(hold(import(&graph)?)))
}

#[derive(TryFromList)]
struct Held {
    /// A pointer, or [`Exported`] edges.
    edges: Robj,
}

#[derive(TryFromList)]
struct Exported {
    offsets: Vec<i32>,
    neighbours: Vec<i32>,
}

/// Reads the list that `.spatialGraph()` returns.
pub fn from_r(graph: &List) -> Result<Arc<Graph>> {
    read_native(&read::<Held>(graph)?.edges).or_else(|_| import(graph).map(Arc::new))
}

/// Copies and checks exported edges.
fn import(graph: &List) -> Result<Graph> {
    let edges: Exported = read(&read::<Held>(graph)?.edges)?;
    // A negative index wraps to one that `from_csr` refuses.
    Graph::from_csr(
        edges.offsets.into_iter().map(|x| x as usize).collect(),
        edges.neighbours.into_iter().map(|x| x as u32).collect(),
    )
}

extendr_module! {
    mod graph;
    fn rust_spatial_graph;
    fn rust_near_edge;
    fn rust_partners;
    fn rust_pieces;
    fn rust_export_edges;
    fn rust_import_edges;
    fn rust_samples_adjoin;
}
