//! The probability that each cell is in the wrong domain.
//!
//! A cell can be wrong in four ways, which are taken to be independent: it lies on the other side
//! of a border, the chains put it elsewhere, a repeat of the measurement would divide the tissue
//! differently, or it is not tissue.

mod moves;
mod repeats;
mod vicinity;

pub use vicinity::{Vicinity, vicinities};

use std::array::from_fn;

use ndarray::ArrayView2;
use rayon::prelude::*;

use crate::error::require;
use crate::labels::label_range;
use crate::posterior::Draws;
use crate::profile::{CHUNK, Row};
use crate::sampler::{Cells, Observed, Scores};
use crate::search::Problem;
use crate::simd::{exp, vectorised};
use crate::{Calibration, Control, Result};
use moves::drawn_moves;
use repeats::{REPEATS, Repeats};

/// The other domains that are kept for a cell, so that a merge can take their part of its doubt away.
pub const RIVALS: usize = 3;

/// What a repeat of the measurement would change.
pub struct Noise<'a> {
    /// Independent errors of variance 1 times this matrix are a typical cell's noise in its profile.
    pub factor: ArrayView2<'a, f64>,
    /// Each cell's depth, in any unit. Empty if all are alike.
    pub depths: &'a [f64],
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Doubt {
    pub probability: f32,
    pub rivals: [u8; RIVALS],
    /// Each rival's share of the probability, in 255ths.
    pub shares: [u8; RIVALS],
}

impl Doubt {
    /// `chances` has the probability of each other domain, and is used up.
    pub fn new(probability: f32, chances: &mut [f32]) -> Self {
        let mut doubt = Self {
            probability: probability.clamp(0.0, 1.0),
            ..Self::default()
        };
        for (rival, share) in doubt.rivals.iter_mut().zip(&mut doubt.shares) {
            let likeliest =
                (0..chances.len()).fold(0, |a, b| if chances[b] > chances[a] { b } else { a });
            let chance = std::mem::take(&mut chances[likeliest]);
            (*rival, *share) = (likeliest as u8, (255.0 * chance / probability + 0.5) as u8);
        }
        doubt
    }
}

/// `domains` has a label for every cell, without gaps. With `fixed_k`, their number was given.
pub fn assess(
    problem: &Problem,
    domains: &[u8],
    draws: &Draws,
    noise: &Noise,
    fixed_k: bool,
    control: &Control,
) -> Result<Vec<Doubt>> {
    let (labels, count) = (problem.restrict(domains)?, label_range(domains));
    let (own, graph, calibration) = (&problem.own, problem.graph(), &problem.settings.calibration);
    let depths = match noise.depths {
        [] => vec![1.0; labels.len()],
        depths => problem.restrict(depths)?,
    };
    require(
        depths.iter().all(|&x| x > 0.0),
        "a cell with data needs a depth",
    )?;
    require(
        draws.cells() == domains.len(),
        "the draws need a label for every cell",
    )?;
    let (noisiness, drawn) = (noisiness(&depths), drawn_moves(draws, domains));
    let repeats = Repeats::new(problem, &labels, noise.factor, &noisiness, fixed_k, control)?;

    let moments = own.moments(&labels);
    let mut fitted = moments.discriminants(moments.whitening(calibration.ridge)?.view());
    let spatial = problem.niche.is_some();
    if !spatial {
        fitted.intercepts += &moments.sizes.ln();
    }
    let scores = Scores::new(&[fitted]);
    let counted = (noise.factor.pow2().sum() * f64::from(own.scale).powi(2)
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

    let mut doubts = vec![Doubt::default(); labels.len()];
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
        let mut chances = vec![0.0; count];
        scores.each(Cells::new(&[&rows]), |index, scores| {
            let (cell, power) = (cells.start + index, powers[index]);
            chances.fill(f32::MIN);
            (chances.iter_mut().zip(scores)).for_each(|(chance, score)| *chance = power * score);
            let own = labels[cell];
            let (tissue, mut sure) = misplacement(&mut chances, own, around.get(cell), calibration);
            let history = draws.history()[problem.observed.cells()[cell]];
            let (moved, destination) = drawn[history as usize];
            let lost = sure * calibration.draw_share * moved;
            chances[usize::from(destination)] += lost;
            sure -= lost;
            let each = sure * calibration.repeat_share / REPEATS as f32;
            for destination in repeats.destinations(cell) {
                chances[usize::from(destination)] += each;
                sure -= each;
            }
            chances[usize::from(own)] = 0.0;
            chances.iter_mut().for_each(|chance| *chance *= changeable);
            doubts[index] = Doubt::new(1.0 - tissue + changeable * (tissue - sure), &mut chances);
        });
        control.check()
    })?;
    Ok(with_empty_cells(doubts, &problem.observed, domains))
}

/// Turns a cell's log-likelihoods into the `chances` that it belongs to each domain but its `own`.
/// Returns the chances that it is tissue, and that it is tissue of its own.
#[inline(always)]
pub fn misplacement(
    chances: &mut [f32],
    own: u8,
    around: Option<&Vicinity>,
    calibration: &Calibration,
) -> (f32, f32) {
    let (mut tissue, mut trust) = (1.0, 1.0);
    if let Some(around) = around {
        for (domain, share) in around.shares() {
            chances[usize::from(domain)] += calibration.vicinity_evidence * share;
        }
        (tissue, trust) = ((2.0 * around.total()).min(1.0), calibration.border_share);
    }
    let top = chances.iter().copied().fold(f32::MIN, f32::max);
    chances.iter_mut().for_each(|x| *x = exp(*x - top));
    let scale = tissue * trust / chances.iter().sum::<f32>();
    chances[usize::from(own)] = 0.0;
    chances.iter_mut().for_each(|x| *x *= scale);
    (tissue, tissue - chances.iter().sum::<f32>())
}

/// The variance of each cell's noise, as a multiple of the mean. A few nearly empty cells would
/// make up all of that mean, so it has a cap.
fn noisiness(depths: &[f64]) -> Vec<f32> {
    let sample = depths.iter().step_by(depths.len().div_ceil(16 * CHUNK));
    let least = crate::quantile::median(sample.copied()) / 20.0;
    let inverses = depths.iter().map(|depth| depth.max(least).recip());
    let mean = inverses.clone().sum::<f64>() / depths.len() as f64;
    inverses.map(|x| (x / mean) as f32).collect()
}

/// From 0 to 1, how far each cell speaks for its domain. Beads beside the tissue may outnumber it,
/// so a depth is compared with that of the cell that the domain's average count is in.
pub fn tissue_weights(labels: &[u8], depths: &[f64], calibration: &Calibration) -> Vec<f32> {
    let mut sums = [[0.0; 2]; 256];
    for (&label, depth) in labels.iter().zip(depths) {
        let [total, squares] = &mut sums[usize::from(label)];
        (*total, *squares) = (*total + depth, *squares + depth * depth);
    }
    let full = sums.map(|[total, squares]| calibration.tissue_depth * squares / total);
    let weight =
        |(&label, depth): (&u8, &f64)| (depth / full[usize::from(label)]).powi(2).min(1.0) as f32;
    labels.iter().zip(depths).map(weight).collect()
}

/// Extends the `doubts` of the cells with data to all cells. An empty cell is as sure as its
/// neighbours are of its domain, and those that are no nearer to the data say nothing.
pub fn with_empty_cells<G: std::ops::Deref<Target = crate::graph::Graph>>(
    doubts: Vec<Doubt>,
    observed: &Observed<G>,
    domains: &[u8],
) -> Vec<Doubt> {
    if doubts.len() == domains.len() {
        return doubts;
    }
    let mut all = vec![
        Doubt {
            probability: 1.0,
            ..Doubt::default()
        };
        domains.len()
    ];
    (observed.cells().iter().zip(doubts)).for_each(|(&cell, doubt)| all[cell] = doubt);
    let mut chances = vec![0.0; label_range(domains)];
    for ring in observed.rings() {
        let judge = |&cell: &usize| {
            let others = observed.neighbours(cell);
            chances.fill(0.0);
            for other in others.iter().map(|&other| other as usize) {
                chances[usize::from(domains[other])] +=
                    (1.0 - all[other].probability) / others.len() as f32;
            }
            let sure = std::mem::take(&mut chances[usize::from(domains[cell])]);
            Doubt::new(1.0 - sure, &mut chances)
        };
        let judged: Vec<Doubt> = ring.iter().map(judge).collect();
        ring.iter()
            .zip(judged)
            .for_each(|(&cell, doubt)| all[cell] = doubt);
    }
    all
}
