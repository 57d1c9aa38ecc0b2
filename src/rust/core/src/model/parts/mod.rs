//! Tissue that is too rare, too thin or too slight to count in a chain's search, but stands out.
//!
//! Parts are sought in what one draw leaves of the cells' own profiles, in each group of each
//! sample. Every chain then takes those that it lacks and its criterion allows.

mod residuals;

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Learner;
use crate::labels::FEWEST_CELLS;
use crate::mixture::{Criterion, Metric, Mixture, Totals};
use crate::profile::{EMPTY, Row, less, mean_of, squared_distance};
use crate::section::{Niches, Section};
use crate::spread::spread;
use crate::{Calibration, Control, Result};
use residuals::Residuals;

/// Cells on which it is measured how common a part's tissue is, and a part's mean.
const COMPARED: usize = 10_000;

pub struct Part {
    cells: Vec<u32>,
    /// The mean own profile of the rest of its group, unless it is all of that.
    rest: Option<Row>,
    /// Whether it meets that rest at a step which dwarfs all other variation from place to place.
    sharp: bool,
    /// The cells against which it is weighed: its sample's, if it is rare in the others.
    among: usize,
    /// With several samples, about how many cells are more like it than like their own groups.
    like: f64,
}

impl Part {
    /// Of the own profiles and of the niches.
    pub fn means(&self, section: &Section, niches: &Niches) -> [Row; 2] {
        let cells = spread(self.cells.len(), COMPARED).map(|index| self.cells[index]);
        let rows = Vec::from_iter(cells.clone().map(|cell| niches.row(cell as usize)));
        [
            mean_of(&section.own, cells),
            mean_of(&rows, 0..rows.len() as u32),
        ]
    }
}

/// The sharp parts first, and then from the largest. `rounds` is the usual smoothing.
pub fn find_parts(
    learner: &Learner,
    niches: &Niches,
    labels: &[u8],
    rounds: f64,
    control: &Control,
) -> Result<Vec<Part>> {
    let (section, calibration) = (learner.section, &learner.settings.sampling.calibration);
    let own = Mixture::new(&Totals::new(&section.own, labels), &section.scatter);
    let metric = own.ridged(calibration.ridge)?;
    let (mut units, mut samples) = (
        BTreeMap::<_, Vec<usize>>::new(),
        BTreeMap::<_, usize>::new(),
    );
    for (cell, (&sample, &label)) in section.samples.iter().zip(labels).enumerate() {
        units.entry((sample, label)).or_default().push(cell);
    }
    for ((sample, _), cells) in &units {
        *samples.entry(*sample).or_default() += cells.len();
    }
    let found = units.into_par_iter().map(|((sample, label), cells)| {
        let residual = |&cell: &usize| less(&section.own[cell], &own.means[usize::from(label)]);
        let rows = metric.whiten_all(cells.iter().map(residual));
        Residuals::new(section, &cells, rows, samples[&sample], learner.settings)
            .parts(rounds, control)
    });
    let mut parts = Vec::from_iter(found.collect::<Result<Vec<_>>>()?.into_iter().flatten());
    if samples.len() > 1 && !parts.is_empty() {
        weigh_common_parts_among_all(&mut parts, learner, niches, labels)?;
    }
    parts.sort_by_key(|part| std::cmp::Reverse((part.sharp, part.cells.len())));
    Ok(joined(parts, section, &metric, calibration))
}

/// Otherwise each sample could cut common tissue its own way.
fn weigh_common_parts_among_all(
    parts: &mut [Part],
    learner: &Learner,
    niches: &Niches,
    labels: &[u8],
) -> Result<()> {
    let (section, calibration) = (learner.section, &learner.settings.sampling.calibration);
    let cells = spread(labels.len(), COMPARED);
    let rows = Vec::from_iter(cells.clone().map(|cell| niches.row(cell)));
    let labels = Vec::from_iter(cells.map(|cell| labels[cell]));
    let mixture = Mixture::of(&rows, &labels);
    let metric = mixture.floored(calibration.variance_floor)?;
    let [rows, means] = [rows, mixture.means].map(|rows| metric.whiten_all(rows));
    let misfit = |(row, &own): (&Row, &u8)| squared_distance(row, &means[usize::from(own)]);
    let misfits = Vec::from_iter(rows.iter().zip(&labels).map(misfit));
    parts.par_iter_mut().for_each(|part| {
        let mean = metric.whiten(&part.means(section, niches)[1]);
        let like = rows
            .iter()
            .zip(&misfits)
            .filter(|x| squared_distance(x.0, &mean) < *x.1);
        let overall = like.count() as f64 / rows.len() as f64;
        part.like = overall * section.size() as f64;
        if calibration.part_confinement * overall > part.cells.len() as f64 / part.among as f64 {
            part.among = section.size();
        }
    });
    Ok(())
}

/// Tissue that lies across groups or samples has been found in each. A sharp part takes in those
/// that are much more like it than like their own rest.
fn joined(
    parts: Vec<Part>,
    section: &Section,
    metric: &Metric,
    calibration: &Calibration,
) -> Vec<Part> {
    let join = |mut kept: Vec<(Part, Row, f32)>, part: Part| {
        let mean = metric.whiten(&mean_of(&section.own, part.cells.iter().copied()));
        let gap = squared_distance(&mean, &metric.whiten(&part.rest.unwrap_or(EMPTY)));
        let mut sharp = kept.iter_mut().take_while(|x| x.0.sharp);
        match sharp.find(|x| 2.0 * squared_distance(&x.1, &mean) < gap.min(x.2)) {
            Some(like) => like.0.cells.extend(part.cells),
            None => kept.push((part, mean, gap)),
        }
        kept
    };
    let (sharp, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.sharp);
    let mut kept = sharp.into_iter().fold(Vec::new(), join);
    // Among many samples, any common tissue shows a step in a few places by luck.
    kept.retain(|(part, ..)| calibration.part_confinement * part.cells.len() as f64 >= part.like);
    let kept = others.into_iter().fold(kept, join);
    kept.into_iter().map(|x| x.0).collect()
}

/// Adds `parts`, which come with their [means](Part::means), to a chain's `mixtures` until they have
/// `most` groups. `criterion` is the chain's, for so many cells. The section has `cells` in all.
pub fn add_parts(
    mixtures: &mut [Mixture; 2],
    parts: &[(&Part, [Row; 2])],
    criterion: impl Fn(usize) -> Criterion,
    (most, cells): (usize, usize),
    calibration: &Calibration,
) -> Result<()> {
    if parts.is_empty() {
        return Ok(());
    }
    let metrics = [
        mixtures[0].ridged(calibration.ridge)?,
        mixtures[1].floored(calibration.variance_floor)?,
    ];
    let mut groups = [0, 1].map(|view| metrics[view].whiten_all(mixtures[view].means.clone()));
    let mut shares = mixtures[0].shares();
    for (part, means) in parts {
        let white = [0, 1].map(|view| metrics[view].whiten(&means[view]));
        let gaps = |view: usize| {
            groups[view]
                .iter()
                .map(move |x| squared_distance(x, &white[view]))
        };
        // One half of a group lies a quarter of this from the group's mean.
        let step = part.rest.map_or(0.0, |rest| {
            squared_distance(&white[0], &metrics[0].whiten(&rest))
        });
        let is_new = gaps(0).all(|gap| 8.0 * gap > step);
        let share = part.cells.len() as f64 / part.among as f64;
        let least = share.max(
            calibration
                .part_share
                .min(calibration.part_confinement * share),
        );
        let gains = |(gap, other): (f32, &f64)| {
            criterion(part.among).gain(gap.into(), [least, other.max(least)]) > 0.0
        };
        if shares.len() < most && is_new && (part.sharp || gaps(1).zip(&shares).all(gains)) {
            shares.push(share);
            // While the covariance holds the step, the field outweighs it in a small part.
            if let (true, Some(rest)) = (part.sharp, part.rest) {
                let share = part.cells.len() as f64 / cells as f64;
                mixtures[0].explain(&less(&means[0], &rest), share * (1.0 - share))?;
            }
            for view in 0..2 {
                groups[view].push(white[view]);
                mixtures[view].means.push(means[view]);
                mixtures[view].sizes.push(FEWEST_CELLS as f64);
            }
        }
    }
    Ok(())
}
