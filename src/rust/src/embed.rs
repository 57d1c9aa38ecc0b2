//! Embeds counts for R.

use baysc_core::embed::{self, DepthBias, Refinement, Tally};
use extendr_api::prelude::*;
use ndarray::{ArrayView2, ShapeBuilder};

use crate::bridge::{compute, respond};
use crate::convert::{
    as_matrices, malformed, matrix_to_r, new_matrix, read, read_calibration, zero_based,
};
use crate::counts::{Cells, counts, indices, normaliser};
use crate::graph;

/// All are absent for plain axes.
#[derive(TryFromList)]
struct Refining {
    calibration: Nullable<List>,
    graph: Nullable<List>,
    /// Those of the graph that are read.
    cells: Nullable<Vec<i32>>,
}

#[extendr]
fn rust_embed_scan(view: List, group: Robj, groups: i32, signed: bool, threads: i32) -> List {
    respond(|| {
        let (counts, group) = (counts(&view)?, indices(&group)?);
        let scan = compute(threads, &().into(), |control| {
            embed::scan(&counts, &group, groups as usize, signed, control)
        })?;
        let part = |of: fn(&Tally) -> f64| scan.tallies.iter().map(of).collect::<Vec<_>>();
        let bad =
            (scan.bad).map(|bad| [bad.feature as f64 + 1.0, bad.cell as f64 + 1.0, bad.value]);
        Ok(list!(
            size = scan.sizes.as_slice(),
            whole = part(|tally| tally.whole),
            fraction = part(|tally| tally.fraction),
            detected = part(|tally| tally.detected),
            bad = bad.map_or(Vec::new(), Vec::from)
        ))
    })
}

#[extendr]
fn rust_embed_moments(view: List, scheme: List, batch: Robj, threads: i32) -> List {
    respond(|| {
        let data = normaliser(&view, &scheme, &batch)?;
        let moments = compute(threads, &().into(), |control| {
            embed::moments(&data, control)
        })?;
        Ok(list!(mean = moments.means, variance = moments.variances))
    })
}

#[extendr]
fn rust_embed_axes(
    data: List,
    centres: &[f64],
    weights: &[f64],
    wanted: i32,
    refinement: List,
    threads: i32,
) -> List {
    respond(|| {
        let (data, refining): (Cells, Refining) = (read(&data)?, read(&refinement)?);
        let data = data.normaliser()?;
        let calibration = refining.calibration.into_option();
        let calibration = calibration.as_ref().map(read_calibration).transpose()?;
        let whole = refining.graph.into_option();
        let whole = whole.as_ref().map(graph::from_r).transpose()?;
        let cells = zero_based(&refining.cells.into_option().unwrap_or_default());
        let axes = compute(threads, &().into(), |control| {
            let part = whole
                .as_ref()
                .filter(|x| x.len() > cells.len())
                .map(|x| x.among(&cells.iter().map(|&cell| cell as usize).collect::<Vec<_>>()));
            let graph = part.as_ref().or(whole.as_deref());
            let refinement = calibration
                .as_ref()
                .map(|calibration| Refinement { graph, calibration });
            embed::axes(
                &data,
                centres,
                weights,
                wanted as usize,
                refinement,
                control,
            )
        })?;
        Ok(list!(
            vectors = matrix_to_r(&axes.vectors),
            own = matrix_to_r(&axes.own)
        ))
    })
}

#[extendr]
fn rust_embed_score(
    view: List,
    scheme: List,
    batch: Robj,
    loadings: &[f64],
    intercepts: Robj,
    sizes: &[f64],
    threads: i32,
) -> List {
    respond(|| {
        let data = normaliser(&view, &scheme, &batch)?;
        let intercepts = [intercepts];
        let intercepts = as_matrices(&intercepts)?[0];
        let loadings = ArrayView2::from_shape((data.columns(), intercepts.ncols()).f(), loadings)
            .map_err(|_| malformed("loadings"))?;
        new_matrix((sizes.len(), intercepts.ncols()), |scores| {
            compute(threads, &().into(), |control| {
                embed::score(&data, loadings, intercepts, sizes, scores, control)
            })
        })
    })
}

/// The `means` (groups by features) of the normalised values of some `cells`, without their depth
/// bias; and the features' `slopes`.
#[extendr]
fn rust_group_means(cells: List, groups: &[i32], count: i32, threads: i32) -> List {
    respond(|| {
        let cells: Cells = read(&cells)?;
        let (data, depth, groups) = (cells.normaliser()?, cells.depth()?, zero_based(groups));
        let moments = compute(threads, &().into(), |control| {
            let mut moments = embed::batch_moments(&data, &groups, count as usize, control)?;
            if let Some(bias) = depth.bias() {
                moments.means -= &bias.batch_means(&depth.sizes, &groups, count as usize);
            }
            Ok(moments)
        })?;
        Ok(list!(
            means = matrix_to_r(&moments.means),
            slopes = moments.slopes.to_vec()
        ))
    })
}

/// The bias that depth gives the scores, at each knot.
#[extendr]
fn rust_depth_bias(shares: &[f64], target: f64, loadings: Robj, threads: i32) -> List {
    respond(|| {
        let loadings = [loadings];
        let loadings = as_matrices(&loadings)?[0];
        let bias = compute(threads, &().into(), |_| {
            Ok(DepthBias::new(shares, target).0.dot(&loadings))
        })?;
        Ok(matrix_to_r(&bias))
    })
}

/// The bias of each feature (columns) at one `size`, under each row of `shares`.
#[extendr]
fn rust_bias_at(shares: Robj, size: f64, target: f64, threads: i32) -> List {
    respond(|| {
        let shares = [shares];
        let shares = as_matrices(&shares)?[0];
        let bias = compute(threads, &().into(), |_| {
            Ok(embed::bias_at(shares, size, target))
        })?;
        Ok(matrix_to_r(&bias))
    })
}

extendr_module! {
    mod embed;
    fn rust_embed_scan;
    fn rust_embed_moments;
    fn rust_embed_axes;
    fn rust_embed_score;
    fn rust_group_means;
    fn rust_depth_bias;
    fn rust_bias_at;
}
