//! Groups the batches that can be corrected towards each other.
//!
//! Two batches are kin if they differ by no more than batches usually do, or if tissue varies in the
//! same ways in both. A sample of pure tumour beside normal ones is neither, and keeps its difference.

use ndarray::{Array1, Array2, Axis};

use super::Differences;
use super::variation::Contrasts;
use crate::Calibration;
use crate::quantile::median;

/// The largest batches, among which the usual difference is measured.
const COMPARED: usize = 100;
/// The median of a squared standard normal number.
const MEDIAN_SQUARE: f64 = 0.4549;

/// The group of each batch, from 0 for that of the largest batch.
pub fn group_batches(
    differences: &Differences,
    contrasts: &[Contrasts],
    calibration: &Calibration,
) -> Vec<usize> {
    let sizes = &differences.sizes;
    let mut order: Vec<usize> = (0..sizes.len())
        .filter(|&batch| sizes[batch] > 0.0)
        .collect();
    order.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    let mut groups = vec![0; sizes.len()];
    if order.len() < 2 {
        return groups;
    }
    let gaps = Gaps::new(differences, calibration);
    let usual = gaps.usual(&order[..order.len().min(COMPARED)]);
    let mut leaders: Vec<(usize, Contrasts)> = Vec::new();
    for batch in order {
        let excess = leaders
            .iter()
            .map(|leader| gaps.excess(batch, leader.0, usual));
        match excess.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((group, excess)) if excess <= gaps.tolerance => {
                groups[batch] = group;
                leaders[group].1 = leaders[group].1.plus(1.0, &contrasts[batch]);
            }
            _ => {
                groups[batch] = leaders.len();
                leaders.push((batch, contrasts[batch].clone()));
            }
        }
    }
    let mut kin: Vec<Contrasts> = Vec::new();
    let mut home = |own: Contrasts| match kin.iter().position(|x| x.resembles(&own, calibration)) {
        Some(group) => {
            kin[group] = kin[group].plus(1.0, &own);
            group
        }
        None => {
            kin.push(own);
            kin.len() - 1
        }
    };
    let homes: Vec<usize> = leaders.into_iter().map(|leader| home(leader.1)).collect();
    groups.into_iter().map(|group| homes[group]).collect()
}

/// Whether each batch has some variation of tissue in common with the rest of its group.
pub fn share_tissue(
    contrasts: &[Contrasts],
    groups: &[usize],
    calibration: &Calibration,
) -> Vec<bool> {
    let mut totals: Vec<Option<Contrasts>> = vec![None; groups.len()];
    for (own, &group) in contrasts.iter().zip(groups) {
        let total = &mut totals[group];
        *total = Some(
            total
                .take()
                .map_or_else(|| own.clone(), |x| x.plus(1.0, own)),
        );
    }
    let shares = |(own, &group): (&Contrasts, &usize)| {
        (totals[group].iter()).any(|total| own.resembles(&total.plus(-1.0, own), calibration))
    };
    contrasts.iter().zip(groups).map(shares).collect()
}

/// The distances between batches that tissue, as it varies within them, does not explain.
struct Gaps<'a> {
    sizes: &'a Array1<f64>,
    /// Batches by the better measured half of the features.
    residuals: Array2<f64>,
    /// The mean variance of those features within batches.
    noise: f64,
    /// How many times the usual distance two batches may be apart. Few features make it vary more.
    tolerance: f64,
    rotated: bool,
}

impl<'a> Gaps<'a> {
    fn new(differences: &'a Differences, calibration: &Calibration) -> Self {
        let Differences {
            means,
            variances,
            sizes,
            tissue,
            rotated,
        } = differences;
        let mut kept: Vec<usize> = (0..variances.len())
            .filter(|&x| variances[x] > 0.0)
            .collect();
        kept.sort_by(|&a, &b| variances[a].total_cmp(&variances[b]));
        kept.truncate((kept.len() / 2).clamp(200, 2000));
        let centred = means - sizes.dot(means) / sizes.sum();
        let spread = sizes.dot(&centred.pow2());
        let spread = kept.iter().map(|&x| spread[x]).sum::<f64>() / kept.len().max(1) as f64;
        let weights = differences.weights(spread / sizes.sum(), sizes.len() as f64 / sizes.sum());
        let residuals = differences.residuals(centred.view(), &weights, 1e3);
        let residuals = residuals
            .select(Axis(1), &kept)
            .as_standard_layout()
            .into_owned();
        let freedom = kept.len().saturating_sub(tissue.ncols()).max(1) as f64;
        Self {
            sizes,
            noise: kept.iter().map(|&x| variances[x]).sum::<f64>() / kept.len().max(1) as f64,
            tolerance: calibration.kin_tolerance * (1.0 + 6.0 / freedom.sqrt()),
            residuals,
            rotated: *rotated,
        }
    }

    fn squares(&self, a: usize, b: usize) -> Array1<f64> {
        (&self.residuals.row(a) - &self.residuals.row(b)).pow2()
    }

    fn chance(&self, a: usize, b: usize) -> f64 {
        self.noise * (self.sizes[a].recip() + self.sizes[b].recip())
    }

    /// The median mean square, beyond chance, from one of the `batches` to the nearest other.
    fn usual(&self, batches: &[usize]) -> f64 {
        let nearest = |&a: &usize| {
            let others = batches.iter().filter(|&&b| b != a);
            let gaps =
                others.map(|&b| self.squares(a, b).mean().unwrap_or(0.0) - self.chance(a, b));
            gaps.fold(f64::INFINITY, f64::min).max(0.0)
        };
        median(batches.iter().map(nearest))
    }

    /// The mean square between two batches, over what a batch effect would give: the `usual` one,
    /// or that of their typical feature if it is less.
    fn excess(&self, a: usize, b: usize, usual: f64) -> f64 {
        let (squares, chance) = (self.squares(a, b), self.chance(a, b));
        let typical = if self.rotated {
            f64::INFINITY
        } else {
            median(squares.iter().copied()) / MEDIAN_SQUARE
        };
        let expected = typical
            .min(usual + chance)
            .max(chance)
            .max(f64::MIN_POSITIVE);
        squares.mean().unwrap_or(0.0) / expected
    }
}
