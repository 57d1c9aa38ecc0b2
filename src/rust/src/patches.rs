//! Samples a tissue in patches.

use baysc_core::error::ensure;
use baysc_core::graph::{Patches, Quota};
use baysc_core::random::stream;
use baysc_core::rare::rare_tissue;
use extendr_api::prelude::*;

use crate::convert::{as_matrices, integers_to_r, malformed, read, zero_based};
use crate::{bridge, graph};

#[derive(TryFromList)]
struct Settings {
    /// The quota of each group.
    share: f64,
    least: f64,
    /// Of a patch.
    size: usize,
    stream: u64,
}

/// The `cells` of random patches and of those at the `seeds`, and the `edges` among them.
#[extendr]
fn rust_patches(graph: List, groupings: List, settings: List, seeds: &[i32], threads: i32) -> List {
    bridge::respond(|| {
        let (graph, seeds) = (graph::from_r(&graph)?, zero_based(seeds));
        let codes = |groups: Robj| groups.as_integer_slice().map(zero_based);
        let groupings: Option<Vec<_>> = groupings.values().map(codes).collect();
        let groupings = groupings.ok_or_else(|| malformed("groupings"))?;
        let within = |indices: &[u32]| indices.iter().all(|&x| (x as usize) < graph.len());
        ensure(
            within(&seeds) && (groupings.iter()).all(|x| x.len() == graph.len() && within(x)),
            "the groups and the seeds must be those of the graph's cells",
        )?;
        let settings: Settings = read(&settings)?;
        let quota = Quota {
            share: settings.share,
            least: settings.least,
        };
        let mut rng = stream(0, settings.stream);
        let mut patches = Patches::new(&graph, settings.size);
        let groupings = Vec::from_iter(groupings.iter().map(Vec::as_slice));
        patches.scatter(&groupings, quota, &mut rng);
        for seed in seeds {
            patches.grow(seed);
        }
        let cells = patches.cells();
        let part = bridge::compute(threads, &Robj::from(()), |_| Ok(graph.among(&cells)))?;
        let degree = part.mean_degree();
        Ok(list!(
            cells = integers_to_r(cells.iter().map(|&cell| cell as i32 + 1)),
            edges = graph::hold(part),
            degree = degree
        ))
    })
}

/// At `most` so many cells of rare tissue.
#[extendr]
fn rust_rare_tissue(scores: Robj, graph: List, samples: &[i32], most: i32, threads: i32) -> List {
    bridge::respond(|| {
        let (scores, graph, samples) = ([scores], graph::from_r(&graph)?, zero_based(samples));
        let scores = as_matrices(&scores)?[0];
        let found = bridge::compute(threads, &Robj::from(()), |control| {
            rare_tissue(scores, &graph, &samples, most as usize, control)
        })?;
        Ok(integers_to_r(found.iter().map(|&cell| cell as i32 + 1)))
    })
}

extendr_module! {
    mod patches;
    fn rust_patches;
    fn rust_rare_tissue;
}
