//! Scores how unlike every fitted domain the tissue around each cell is.
//!
//! A cell's residual is its scores less the mean of its domain. Noise and single odd cells leave the
//! residuals of neighbours unrelated, so their product measures only what a whole region shares.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, Zip};
use rayon::prelude::*;

use crate::error::require;
use crate::graph::Graph;
use crate::profile::is_filled;
use crate::quantile::median;
use crate::spectrum::Spectrum;
use crate::{Control, Result};

/// Cells on which a batch's offset is measured, and the share of them that is taken to be known.
const SAMPLED: usize = 2000;
const CORE: usize = 10;
const ROUNDS: usize = 4;
/// Robust standard deviations from which a feature differs by more than a batch effect.
const OUTLYING: f64 = 4.0;
/// The median of the magnitude of a standard normal number.
const MEDIAN_MAGNITUDE: f64 = 0.6745;

pub struct Strangeness {
    /// For each cell, the squared distance from the tissue around it to its domain.
    pub distances: Vec<f64>,
    /// About the most that noise gives.
    pub chance: f64,
}

/// `means` has a row for each domain. An empty cell's `scores` are zero.
pub fn strangeness(
    scores: ArrayView2<f64>,
    means: ArrayView2<f64>,
    labels: &[u8],
    graph: &Graph,
    batch: &[u32],
    control: &Control,
) -> Result<Strangeness> {
    require(
        [scores.nrows(), labels.len(), batch.len()] == [graph.len(); 3]
            && scores.ncols() == means.ncols()
            && labels.iter().all(|&x| usize::from(x) < means.nrows()),
        "the embedding and the domains do not belong together",
    )?;
    let mut residuals = Array2::<f32>::zeros(scores.dim());
    let filled = Zip::from(residuals.rows_mut())
        .and(scores.rows())
        .and(labels)
        .par_map_collect(|mut out, row, &label| {
            let filled = is_filled(row);
            if filled {
                Zip::from(&mut out)
                    .and(row)
                    .and(means.row(label.into()))
                    .for_each(|out, x, mean| *out = (x - mean) as f32);
            }
            filled
        });
    let around = |cell: usize| {
        let others = graph.neighbours(cell).iter().map(|&other| other as usize);
        others.filter(|&other| filled[other])
    };
    let surroundings = |residuals: &Array2<f32>, cell: usize| {
        let sum = around(cell).fold(Array1::zeros(scores.ncols()), |sum, other| {
            sum + residuals.row(other)
        });
        sum / around(cell).count().max(1) as f32
    };

    let mut order: Vec<usize> = (0..batch.len()).filter(|&cell| filled[cell]).collect();
    order.sort_by_key(|&cell| batch[cell]);
    for cells in order.chunk_by(|&a, &b| batch[a] == batch[b]) {
        control.check()?;
        let sample = cells.iter().step_by(cells.len().div_ceil(SAMPLED));
        let pairs: Vec<_> = sample
            .map(|&cell| (surroundings(&residuals, cell), residuals.row(cell)))
            .collect();
        let offset = nearest_mode(pairs, scores.ncols());
        cells
            .iter()
            .for_each(|&cell| residuals.row_mut(cell).scaled_add(-1.0, &offset));
    }

    let cells = || (0..graph.len()).into_par_iter();
    let products: Vec<f64> = cells()
        .map(|cell| {
            surroundings(&residuals, cell)
                .dot(&residuals.row(cell))
                .into()
        })
        .collect();
    control.check()?;
    // A median, unlike a mean, does not spill over the border of a region.
    let local = |cell: usize| {
        median(
            around(cell)
                .chain(filled[cell].then_some(cell))
                .map(|x| products[x]),
        )
    };
    let step = order.len().div_ceil(SAMPLED).max(1);
    let steps = order
        .iter()
        .step_by(step)
        .filter_map(|&cell| Some((products[cell] - products[around(cell).next()?]).abs()));
    Ok(Strangeness {
        chance: median(steps) / MEDIAN_MAGNITUDE * 4.0 / (graph.mean_degree() + 1.0).sqrt(),
        distances: cells().map(|cell| local(cell).max(0.0)).collect(),
    })
}

/// What is left of a batch effect: the residual of the cells that fit best. They are chosen by their
/// surroundings and measured by themselves, so that the choice does not bias the measure.
fn nearest_mode(mut cells: Vec<(Array1<f32>, ArrayView1<f32>)>, width: usize) -> Array1<f32> {
    let (mut offset, count) = (Array1::<f32>::zeros(width), cells.len().div_ceil(CORE));
    for _ in 0..ROUNDS {
        cells.sort_by_cached_key(|cell| (&cell.0 - &offset).pow2().sum().to_bits());
        let sum = cells[..count]
            .iter()
            .fold(Array1::zeros(width), |sum, cell| sum + cell.1);
        offset = sum / count as f32;
    }
    offset
}

/// The squared distance that a whole batch has beyond its batch effect. An effect touches all
/// features a little; tissue touches a few much, or lies along the differences between `domains`.
///
/// `gaps` (batches by features) are the weighted differences from the domains, and `units` what a
/// feature gets from a factor of e.
pub fn outlying_distances(
    gaps: ArrayView2<f64>,
    domains: ArrayView2<f64>,
    units: ArrayView1<f64>,
) -> Result<Array1<f64>> {
    let centred = &domains - &(domains.sum_axis(Axis(0)) / domains.nrows() as f64);
    let spectrum = Spectrum::new(centred.dot(&centred.t()).view())?.leading(usize::MAX);
    let axes = centred.t().dot(&spectrum.scaled(|value| value.powf(-0.5)));
    let typical = median(units.to_vec()).max(f64::MIN_POSITIVE);
    let units = units.mapv(|unit| unit.max(typical));
    let chance = units.pow2().dot(&axes.pow2());
    Ok(gaps.map_axis(Axis(1), |gaps| {
        let logs = (&gaps / &units).abs();
        let measured = logs
            .iter()
            .zip(&units)
            .filter(|x| *x.1 > typical)
            .map(|x| *x.0);
        let limit = OUTLYING * median(measured) / MEDIAN_MAGNITUDE;
        let few: f64 = logs
            .iter()
            .zip(gaps)
            .filter(|x| *x.0 > limit)
            .map(|x| x.1 * x.1)
            .sum();
        let along = gaps.dot(&axes).pow2().sum()
            - (limit / OUTLYING).powi(2) * chance.sum()
            - limit.powi(2) / OUTLYING * chance.pow2().sum().sqrt();
        // Tissue that is equally unlike all domains has under half its distance in their span.
        few.max(2.0 * along)
    }))
}
