//! The probability that each cell is in the wrong domain.
//!
//! A cell can be wrong in four ways, which are taken to be independent: it lies on the other side
//! of a border, the chains put it elsewhere, a repeat of the measurement would divide the tissue
//! differently, or it is not tissue. Marks and earlier fits fix how the tissue is divided, so those
//! have no repeats. With marks, a cell may instead be more like the cells of another label.

mod cell;
mod groups;
mod moves;
mod repeats;
mod tissue;
mod vicinity;

pub use cell::{Doubt, RIVALS};

use std::array::from_fn;

use ndarray::ArrayView2;
use rayon::prelude::*;

use crate::error::ensure;
use crate::guide::Guide;
use crate::labels::label_range;
use crate::memory::repeated;
use crate::posterior::Draws;
use crate::profile::{CHUNK, Row};
use crate::sampler::{Cells, Odds, Scores};
use crate::search::Problem;
use crate::simd::vectorised;
use crate::{Control, Result};
use groups::{take_group, weigh_groups};
use moves::drawn_moves;
use repeats::{REPEATS, Repeats};
use tissue::{tissue_weights, with_empty_cells};
use vicinity::{BorderOdds, vicinities};

/// How the cells were measured.
pub struct Measurement<'a> {
    /// Independent errors of variance 1 times this matrix are a typical cell's noise in its profile.
    pub noise: ArrayView2<'a, f64>,
    /// Each cell's depth, in any unit.
    pub depths: &'a [f64],
    pub on_lattice: bool,
}

/// Where the domains came from. `groups` has a number for each, within which no cell is wrong.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Search { fixed_k: bool },
    Marks { groups: &'a [u8], guide: &'a Guide },
    Fit { groups: &'a [u8], odds: &'a Odds },
}

/// `domains` has a label for every cell.
pub fn assess(
    problem: &Problem,
    domains: &[u8],
    draws: &Draws,
    measurement: &Measurement,
    source: Source,
    control: &Control,
) -> Result<Vec<Doubt>> {
    let (labels, count) = (problem.restrict(domains)?, label_range(domains));
    let (own, graph, calibration) = (&problem.own, problem.graph(), &problem.settings.calibration);
    let depths = problem.restrict(measurement.depths)?;
    ensure(
        depths.iter().all(|&x| x > 0.0),
        "a cell with data needs a depth",
    )?;
    ensure(
        draws.cells() == domains.len(),
        "the draws need a label for every cell",
    )?;
    let (noisiness, drawn) = (noisiness(&depths), drawn_moves(draws, domains));
    let (repeats, groups): (_, Vec<u8>) = match source {
        Source::Search { fixed_k } => (
            Some(Repeats::new(
                problem,
                &labels,
                measurement.noise,
                &noisiness,
                fixed_k,
                control,
            )?),
            (0..count as u8).collect(),
        ),
        Source::Marks { groups, .. } | Source::Fit { groups, .. } => (None, groups.to_vec()),
    };
    ensure(groups.len() >= count, "every domain needs a group")?;

    let moments = own.moments(&labels);
    let mut fitted = moments.discriminants(moments.whitening(calibration.ridge)?.view());
    let spatial = problem.niche.is_some();
    if !spatial {
        fitted.intercepts += &moments.sizes.ln();
    }
    let scores = Scores::new(&[fitted]);
    let counted = (measurement.noise.pow2().sum() * f64::from(own.scale).powi(2)
        / moments.unexplained().max(f64::MIN_POSITIVE))
    .min(1.0) as f32;
    // Variation that is not noise would come back in a repeat, and leave a cell where it is.
    let changeable = (counted + 0.01).min(1.0).powf(calibration.changeable_power);
    let around = match spatial {
        true => vicinities(
            &labels,
            &tissue_weights(&labels, &depths, calibration),
            graph,
            control,
        )?,
        false => Vec::new(),
    };

    let odds = BorderOdds::new(measurement.on_lattice, calibration);
    let repeat_share = match source {
        Source::Search { fixed_k: true } => calibration.given_repeat_share,
        _ => calibration.repeat_share,
    };

    let mut doubts = repeated(Doubt::default(), labels.len());
    let chunks = doubts.par_chunks_mut(CHUNK).enumerate();
    chunks.try_for_each(|(chunk, doubts)| {
        let cells = chunk * CHUNK..chunk * CHUNK + doubts.len();
        // The scores are linear, so a cell and its neighbours are weighed before they are scored.
        let weigh = |cell: usize| {
            let alone = 1.0 / (1.0 - counted + counted * noisiness[cell]);
            if !spatial {
                return (own.rows[cell], alone);
            }
            let (alone, others) = (alone * calibration.cell_evidence, graph.neighbours(cell));
            let each = calibration.neighbour_evidence / (others.len() + 1) as f32;
            let mut sum = own.rows[cell];
            for row in others.iter().map(|&other| &own.rows[other as usize]) {
                sum = from_fn(|k| sum[k] + row[k]);
            }
            let power = alone + calibration.neighbour_evidence;
            (
                from_fn(|k| (alone * own.rows[cell][k] + each * sum[k]) / power),
                power,
            )
        };
        let (rows, powers): (Vec<Row>, Vec<f32>) = vectorised(
            #[inline(always)]
            || cells.clone().map(weigh).unzip(),
        );
        let (mut chances, mut given) = (vec![0.0; groups.len()], Vec::new());
        scores.each(Cells::new(&[&rows]), |index, scores| {
            let (cell, power) = (cells.start + index, powers[index]);
            chances.fill(f32::MIN);
            (chances.iter_mut().zip(scores)).for_each(|(chance, score)| *chance = power * score);
            if let Source::Fit { odds, .. } = source {
                for (domain, chance) in chances.iter_mut().enumerate() {
                    *chance +=
                        calibration.fit_evidence / calibration.fit_power * odds.of(cell, domain);
                }
            }
            let own = labels[cell];
            let (tissue, mut sure) = odds.misplacement(&mut chances, own, around.get(cell));
            let history = draws.history()[problem.observed.cells()[cell]];
            let (moved, destination) = drawn[history as usize];
            let lost = sure * calibration.draw_share * moved;
            chances[usize::from(destination)] += lost;
            sure -= lost;
            let each = sure * repeat_share / REPEATS as f32;
            for destination in repeats.iter().flat_map(|x| x.destinations(cell)) {
                chances[usize::from(destination)] += each;
                sure -= each;
            }
            chances[usize::from(own)] = 0.0;
            chances.iter_mut().for_each(|chance| *chance *= changeable);
            let mut sure = tissue - changeable * (tissue - sure);
            sure += take_group(&mut chances, &groups, own);
            if let Source::Marks { guide, .. } = source {
                given.resize(label_range(&groups), 0.0);
                guide.belief(problem, cell, &mut given);
                sure = weigh_groups(&mut given, &groups, own, sure, &mut chances);
            }
            doubts[index] = Doubt::new(1.0 - sure, &mut chances);
        });
        control.check()
    })?;
    Ok(with_empty_cells(
        doubts,
        &problem.observed,
        domains,
        &groups,
    ))
}

/// The variance of each cell's noise, as a multiple of the mean. A few nearly empty cells would
/// make up all of that mean, so it has a cap.
fn noisiness(depths: &[f64]) -> Vec<f32> {
    let sample = depths.iter().step_by(depths.len().div_ceil(16 * CHUNK));
    let least = crate::quantile::median(sample.copied()) / 20.0;
    let inverse = |depth: &f64| depth.max(least).recip();
    let mean = depths.iter().map(inverse).sum::<f64>() / depths.len() as f64;
    let depths = depths.par_iter().with_min_len(16 * CHUNK);
    depths.map(|x| (inverse(x) / mean) as f32).collect()
}
