//! Recovers domains that are too thin or too small to show in the niche view.
//!
//! A domain is cut in two if single cells tell the halves apart, and each half holds together in
//! space. Cell types that mingle fail the second test, and gradients the first.

use std::array::from_fn;

use rayon::iter::Either;
use rayon::prelude::*;

use super::bisect::{Halves, Plane, bisect, sample, stand_apart};
use super::small::{Suspect, small_regions};
use super::{Settings, crowding};
use crate::graph::Graph;
use crate::labels::{label_range, members};
use crate::profile::{Row, View, WIDTH, mean_of};
use crate::simd::{dot, vectorised};
use crate::{Control, Result};

/// The most cells whose edges are counted for a cut. A tenth as many screen it first.
const PROBES: usize = 3000;

pub fn recover_thin_domains(
    [own, niche]: [&View; 2],
    graph: &Graph,
    labels: &mut [u8],
    settings: &Settings,
    control: &Control,
) -> Result<()> {
    let mut count = label_range(labels);
    let mut waiting: Vec<Vec<u32>> = members(labels);
    let mut suspects = Vec::new();
    while !waiting.is_empty() && count < settings.most {
        control.check()?;
        let (cuts, whole): (Vec<_>, Vec<_>) = waiting.into_par_iter().partition_map(|cells| {
            let few: Vec<u32> = sample(&cells).collect();
            let mean = mean_of(&own.rows, few.iter().copied());
            let tried = settings.calibration.thin_seeds;
            let seeds = seeds(&own.rows, graph, labels, &few, &mean, tried);
            let trials = seeds
                .iter()
                .filter_map(|&seed| bisect(&own.rows, &few, [mean, own.rows[seed]]));
            match cut(own, graph, labels, &cells, trials, settings) {
                Some(halves) => Either::Left(halves),
                None => Either::Right(seeds.first().map(|&seed| Suspect { cells, seed })),
            }
        });
        suspects.extend(whole.into_iter().flatten());
        waiting = cuts
            .into_iter()
            .take(settings.most - count)
            .flatten()
            .collect();
        for parted in waiting.iter().skip(1).step_by(2) {
            parted
                .iter()
                .for_each(|&cell| labels[cell as usize] = count as u8);
            count += 1;
        }
    }
    control.check()?;
    let regions = small_regions([own, niche], &suspects, &settings.calibration);
    for (label, cells) in (count..settings.most).zip(regions) {
        for cell in cells {
            labels[cell as usize] = label as u8;
        }
    }
    Ok(())
}

/// The halves of the domain of these `cells`, if one of the `trials` on a sample leads to two regions.
fn cut(
    own: &View,
    graph: &Graph,
    labels: &[u8],
    cells: &[u32],
    trials: impl Iterator<Item = Halves>,
    settings: &Settings,
) -> Option<[Vec<u32>; 2]> {
    let calibration = &settings.calibration;
    let cohesion = |halves: &Halves, probes| cohesion(halves, &own.rows, graph, labels, probes);
    let promising = trials.filter(|trial| {
        trial.separation >= calibration.thin_separation
            && cohesion(trial, PROBES / 10) > 0.7 * least_cohesion(trial, graph, settings)
    });
    let mut cuts = promising.filter_map(|trial| bisect(&own.rows, cells, trial.means));
    let distinct = |halves: &Halves| {
        stand_apart(&halves.cells, halves.separation, calibration)
            && cohesion(halves, PROBES) > least_cohesion(halves, graph, settings)
    };
    Some(cuts.find(distinct)?.cells)
}

/// The `cells` that differ most from their domain's `mean` in the same way as their
/// neighbours there do, and not as each other.
fn seeds(
    rows: &[Row],
    graph: &Graph,
    labels: &[u8],
    cells: &[u32],
    mean: &Row,
    count: usize,
) -> Vec<usize> {
    let mut ranked = Vec::with_capacity(cells.len());
    vectorised(
        #[inline(always)]
        || {
            for cell in cells.iter().map(|&cell| cell as usize) {
                let (mut sum, mut around) = ([0.0; WIDTH], 0.0);
                for other in graph.neighbours(cell).iter().map(|&other| other as usize) {
                    let inside = f32::from(labels[other] == labels[cell]);
                    for k in 0..WIDTH {
                        sum[k] += inside * rows[other][k];
                    }
                    around += inside;
                }
                let own: Row = from_fn(|k| rows[cell][k] - mean[k]);
                ranked.push((dot(&own, &sum) - around * dot(&own, mean), own, cell));
            }
        },
    );
    let mut seeds = Vec::new();
    while let Some(&(_, best, cell)) = ranked
        .iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|_| seeds.len() < count)
    {
        ranked.retain(|(_, other, _)| dot(other, &best) < 0.5 * dot(&best, &best));
        seeds.push(cell);
    }
    seeds
}

/// The excess over chance in the share of the smaller half's edges within its domain that stay in
/// that half, from at most so many `probes`.
fn cohesion(halves: &Halves, rows: &[Row], graph: &Graph, labels: &[u8], probes: usize) -> f64 {
    let upper = halves.cells[1].len() <= halves.cells[0].len();
    let (small, plane) = (
        &halves.cells[usize::from(upper)],
        Plane::between(&halves.means),
    );
    let mut ends = [0.0; 2];
    for &cell in small.iter().step_by(small.len().div_ceil(probes)) {
        let around = graph
            .neighbours(cell as usize)
            .iter()
            .map(|&other| other as usize);
        for other in around.filter(|&other| labels[other] == labels[cell as usize]) {
            ends[usize::from((plane.height(&rows[other]) > 0.0) == upper)] += 1.0;
        }
    }
    let chance = small.len() as f64 / (halves.cells[0].len() + halves.cells[1].len()) as f64;
    (ends[1] / (ends[0] + ends[1]) - chance) / (1.0 - chance)
}

/// Cell types cluster too, but seldom stand as clearly apart as a region of its own.
fn least_cohesion(halves: &Halves, graph: &Graph, settings: &Settings) -> f64 {
    let doubt = settings.calibration.thin_clarity / halves.separation;
    settings.calibration.thin_cohesion * doubt.clamp(1.0, crowding(graph.mean_degree()))
}
