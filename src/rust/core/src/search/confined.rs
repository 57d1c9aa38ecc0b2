//! Finds tissue that only a few of many samples hold.
//!
//! The search weighs a domain by its share of all cells, so every further sample would hide such
//! tissue better. Here each sample puts forward what the domains fit worst, and the criterion weighs
//! that by its share of the one sample.

use std::array::from_fn;

use rayon::prelude::*;

use super::Problem;
use super::bisect::{sample, spread};
use super::distinct::LEAST_REST;
use super::whitened::Whitened;
use crate::labels::FEWEST_CELLS;
use crate::profile::{CHUNK, Row, mean_of, squared_distance};
use crate::simd::vectorised;
use crate::{Calibration, Control, Result};

/// Parts that are tried in each sample, and the most times that each moves to its cells' mean.
const TRIALS: usize = 3;
const ROUNDS: usize = 8;
/// The most samples in which a part is looked for.
const COMPARED: usize = 100;

/// A whitened mean, and its share of the cells.
struct Domain {
    mean: Row,
    share: f64,
}

/// Some cells of a sample: their whitened niches, their domains, and the squared distances from those.
struct Cells {
    rows: Vec<Row>,
    labels: Vec<u8>,
    misfits: Vec<f32>,
}

/// Cells of one sample that a mean of their own fits better.
struct Part {
    sample: usize,
    /// That mean, as it is and without what is left of the sample's batch effect.
    means: [Row; 2],
    /// Its share of the sample, and the sample's of all cells.
    share: f64,
    weight: f64,
}

/// Gives a label of its own to tissue that is worth a domain in one of several samples, and that most
/// others lack. `members` are the cells of each.
pub fn add_confined_tissue(
    problem: &Problem,
    members: &[Vec<u32>],
    labels: &mut [u8],
    control: &Control,
) -> Result<()> {
    let Some(niche) = problem.niche.as_ref().filter(|_| members.len() > 1) else {
        return Ok(());
    };
    let calibration = &problem.settings.calibration;
    let moments = niche.moments(labels);
    let view = Whitened::new(&niche.rows, &problem.criterion.metric(&moments)?.0);
    let means = moments.means.outer_iter();
    let means = view.whiten(means.map(|mean| from_fn(|k| mean.get(k).map_or(0.0, |&x| x as f32))));
    let shares = &moments.sizes / labels.len() as f64;
    let domain = |(&mean, share)| Domain { mean, share };
    let mut domains = Vec::from_iter(means.iter().zip(shares).map(domain));

    let gather = |index: usize| {
        let few = Vec::from_iter(sample(&members[index]));
        let own = few.iter().map(|&cell| labels[cell as usize]);
        Cells::new(view.of(&few), own.collect(), &means)
    };
    let parts = (0..members.len()).into_par_iter().map(|index| {
        control.check()?;
        let weight = members[index].len() as f64 / labels.len() as f64;
        Ok(gather(index).parts(index, weight, &means))
    });
    let parts = parts.collect::<Result<Vec<_>>>()?.into_iter().flatten();
    let mut parts = Vec::from_iter(parts.map(|part| (part.worth(&domains, problem), part)));
    parts.retain(|x| x.0 > 1.0);
    if parts.is_empty() {
        return Ok(());
    }
    parts.sort_by(|a, b| b.0.total_cmp(&a.0));

    let all = Vec::from_iter(0..members.len() as u32);
    let compared = Vec::from_iter(spread(&all, COMPARED)).into_par_iter();
    let compared: Vec<_> = compared.map(|x| (x as usize, gather(x as usize))).collect();
    for (_, part) in parts {
        control.check()?;
        if domains.len() < problem.settings.most
            && part.worth(&domains, problem) > 1.0
            && part.is_confined(&compared, calibration)
        {
            domains.push(Domain {
                mean: part.means[0],
                share: part.share * part.weight,
            });
        }
    }
    if domains.len() > means.len() {
        relabel(&view, &means, &domains[means.len()..], labels, calibration);
    }
    Ok(())
}

/// Numbers the `added` domains after the earlier `means`, and gives each the cells that are like it.
fn relabel(
    view: &Whitened,
    means: &[Row],
    added: &[Domain],
    labels: &mut [u8],
    calibration: &Calibration,
) {
    let chunks = (labels.par_chunks_mut(CHUNK)).zip(view.rows.par_chunks(CHUNK));
    chunks.for_each(|(labels, rows)| {
        let rows = view.whiten(rows.iter().copied());
        let cells = Cells::new(rows, labels.to_vec(), means);
        // The worthiest has the last word.
        for (index, domain) in added.iter().enumerate().rev() {
            for cell in cells.like(&domain.mean, calibration.confined_misfit) {
                labels[cell as usize] = (means.len() + index) as u8;
            }
        }
    });
}

impl Cells {
    fn new(rows: Vec<Row>, labels: Vec<u8>, means: &[Row]) -> Self {
        let misfit = |(row, &own): (&Row, &u8)| squared_distance(row, &means[usize::from(own)]);
        Self {
            misfits: rows.iter().zip(&labels).map(misfit).collect(),
            rows,
            labels,
        }
    }

    /// Those to which this `mean` would leave less than a `share` of their misfit.
    fn like(&self, mean: &Row, share: f32) -> Vec<u32> {
        vectorised(
            #[inline(always)]
            || {
                let mut found = Vec::new();
                for ((row, misfit), cell) in self.rows.iter().zip(&self.misfits).zip(0..) {
                    if squared_distance(row, mean) < share * misfit {
                        found.push(cell);
                    }
                }
                found
            },
        )
    }

    /// Each grows by k-means from the worst fitted cell that no earlier one has held.
    fn parts(&self, sample: usize, weight: f64, means: &[Row]) -> Vec<Part> {
        let residual = |(row, &own): (&Row, &u8)| from_fn(|k| row[k] - means[usize::from(own)][k]);
        let residuals: Vec<Row> = self.rows.iter().zip(&self.labels).map(residual).collect();
        let (count, mut left, mut parts) = (self.rows.len(), self.misfits.clone(), Vec::new());
        for _ in 0..TRIALS {
            let seed = (0..count).max_by(|&a, &b| left[a].total_cmp(&left[b]));
            let mut cells = Vec::from_iter(seed.map(|cell| cell as u32));
            for _ in 0..ROUNDS {
                cells.iter().for_each(|&cell| left[cell as usize] = 0.0);
                let moved = self.like(&mean_of(&self.rows, cells.iter().copied()), 1.0);
                if std::mem::replace(&mut cells, moved) == cells {
                    break;
                }
            }
            let share = cells.len() as f64 / count as f64;
            if cells.len() >= FEWEST_CELLS && 1.0 - share >= LEAST_REST {
                let rest = (0..count as u32).filter(|cell| cells.binary_search(cell).is_err());
                let offset = mean_of(&residuals, rest);
                let mean = mean_of(&self.rows, cells.into_iter());
                parts.push(Part {
                    sample,
                    means: [mean, from_fn(|k| mean[k] - offset[k])],
                    share,
                    weight,
                });
            }
        }
        parts
    }
}

impl Part {
    /// What its sample gains, over the price, by keeping it from the likest of the `domains`.
    fn worth(&self, domains: &[Domain], problem: &Problem) -> f64 {
        let worths = domains.iter().filter(|x| x.share > 0.0).map(|other| {
            let [plain, shifted] = self.means.map(|mean| squared_distance(&mean, &other.mean));
            let shares = [self.share, other.share];
            (problem.criterion).worth(plain.min(shifted).into(), shares, self.weight)
        });
        worths.fold(f64::INFINITY, f64::min)
    }

    /// Whether few of the `compared` samples, other than its own, have more than a trace of it.
    fn is_confined(&self, compared: &[(usize, Cells)], calibration: &Calibration) -> bool {
        let others = compared.iter().filter(|x| x.0 != self.sample);
        let holders = others.clone().filter(|(_, cells)| {
            let held = cells.like(&self.means[0], calibration.confined_misfit);
            held.len() as f64 > calibration.confined_trace * self.share * cells.rows.len() as f64
        });
        holders.count() as f64 <= calibration.confined_samples * others.count() as f64
    }
}
