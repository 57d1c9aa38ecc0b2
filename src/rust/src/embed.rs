//! Counts, read in place from R's memory, to embeddings.

use std::ffi::c_int;

use baysc_core::Result;
use baysc_core::embed::{self, Block, Counts, DepthBias, Normaliser, Refinement, Tally, Transform};
use extendr_api::SEXP;
use extendr_api::prelude::*;
use ndarray::{ArrayView2, ShapeBuilder};

use crate::bridge::{compute, respond};
use crate::convert::{
    as_matrices, field, malformed, matrix_to_r, new_matrix, number, read_calibration, read_indices,
    read_list, read_vector, zero_based,
};
use crate::graph;

// extendr asks R for writable pointers, for which R may copy a shared matrix.
#[allow(improper_ctypes, reason = "SEXP is an opaque pointer")]
unsafe extern "C" {
    fn REAL_RO(x: SEXP) -> *const f64;
    fn INTEGER_RO(x: SEXP) -> *const c_int;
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

/// `refinement` is empty, or has the `calibration` and perhaps a `graph` and the `cells` of it.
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
        let (view, scheme) = (read_list(&data, "view")?, read_list(&data, "scheme")?);
        let data = normaliser(&view, &scheme, &field(&data, "batch")?)?;
        let calibration = read_list(&refinement, "calibration")
            .ok()
            .map(|x| read_calibration(&x))
            .transpose()?;
        let whole = read_list(&refinement, "graph")
            .ok()
            .map(|x| graph::from_r(&x))
            .transpose()?;
        let cells = read_indices(&refinement, "cells").unwrap_or_default();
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

/// The `means` (groups by features) of the normalised values of some `cells`, given as in
/// `rust_batch_factors()`, without their depth bias; and the features' `slopes`.
#[extendr]
fn rust_group_means(cells: List, groups: &[i32], count: i32, threads: i32) -> List {
    respond(|| {
        let (view, scheme) = (read_list(&cells, "view")?, read_list(&cells, "scheme")?);
        let data = normaliser(&view, &scheme, &field(&cells, "batch")?)?;
        let (sizes, target) = (read_vector(&cells, "sizes")?, number(&scheme, "target")?);
        let (shares, groups) = (read_vector(&cells, "shares").ok(), zero_based(groups));
        let moments = compute(threads, &().into(), |control| {
            let mut moments = embed::batch_moments(&data, &groups, count as usize, control)?;
            if let Some(shares) = shares {
                moments.means -=
                    &DepthBias::new(&shares, target).batch_means(&sizes, &groups, count as usize);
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

pub fn normaliser<'a>(view: &'a List, scheme: &'a List, batch: &Robj) -> Result<Normaliser<'a>> {
    let transform = match field(scheme, "transform")?.as_str() {
        Some("none") => Transform::Identity,
        Some("log") => Transform::Logarithm,
        Some("library") => Transform::LibrarySize,
        Some("clr") => Transform::CentredLogRatio,
        Some("tfidf") => Transform::TfIdf(reals(scheme, &field(scheme, "idf")?)?),
        _ => return Err(malformed("transform")),
    };
    Normaliser::new(
        counts(view)?,
        transform,
        number(scheme, "target")?,
        reals(scheme, &field(scheme, "factors")?)?,
        indices(batch)?,
        indices(&field(scheme, "selected")?)?,
    )
}

pub fn counts(view: &List) -> Result<Counts<'_>> {
    let block = |block: Robj| match block.as_list() {
        Some(slots) => Ok(Block::Sparse {
            offsets: integers(view, &field(&slots, "p")?)?,
            rows: integers(view, &field(&slots, "i")?)?,
            values: reals(view, &field(&slots, "x")?)?,
        }),
        None if block.is_real() => reals(view, &block).map(Block::Real),
        None => integers(view, &block).map(Block::Integer),
    };
    let blocks = read_list(view, "blocks")?;
    let height = number(view, "height")?;
    Counts::new(
        blocks.values().map(block).collect::<Result<_>>()?,
        height as usize,
        &indices(&field(view, "rows")?)?,
        indices(&field(view, "columns")?)?,
    )
}

/// R's 1-based indices, made 0-based.
fn indices(vector: &Robj) -> Result<Vec<u32>> {
    integers(vector, vector).map(zero_based)
}

/// The data of `vector`, which must be `owner` or be held by it.
fn reals<'a>(_owner: &'a impl Sized, vector: &Robj) -> Result<&'a [f64]> {
    match vector.len() {
        _ if !vector.is_real() => Err(malformed("numbers")),
        0 => Ok(&[]),
        // SAFETY: the type is checked, and the owner keeps the vector alive and unchanged.
        len => Ok(unsafe { std::slice::from_raw_parts(REAL_RO(vector.get()), len) }),
    }
}

/// As [`reals`], for an integer or logical vector.
fn integers<'a>(_owner: &'a impl Sized, vector: &Robj) -> Result<&'a [i32]> {
    match vector.len() {
        _ if !vector.is_integer() && !vector.is_logical() => Err(malformed("integers")),
        0 => Ok(&[]),
        // SAFETY: as in `reals`.
        len => Ok(unsafe { std::slice::from_raw_parts(INTEGER_RO(vector.get()), len) }),
    }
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
