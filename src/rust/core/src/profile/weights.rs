//! How much say each modality gets.
//!
//! Smoothness alone says little: a stain is as smooth as a layer. So a modality counts by how much
//! pattern it has, by how many dimensions it was measured in, and by whether the modality that leads
//! on those counts shows the same pattern.

use std::ops::Range;

use ndarray::{Array2, s};

use super::evidence::Evidence;
use crate::spectrum::Spectrum;
use crate::{Calibration, Result};

/// Beside the leader's 1. This is enough to split a domain in which the modality differs sharply.
const LEAST_WEIGHT: f64 = 0.02;

/// `shared` is the covariance between neighbours of all modalities' columns, which have these
/// `spans`. `deviation` is that of a correlation by chance. A modality without pattern gets 0.
/// Cell types, which are `typed`, sum up a whole profile in few dimensions, and cannot be a stain.
pub fn learn_weights(
    evidence: &[Evidence],
    spans: &[Range<usize>],
    typed: &[bool],
    shared: &Array2<f64>,
    deviation: f64,
    calibration: &Calibration,
) -> Result<Vec<f64>> {
    let dimensions = |modality: usize| evidence[modality].white.ncols() as f64;
    // The sum of the canonical correlations between one modality and the neighbours in another.
    let pattern = |a: usize, b: usize| {
        if evidence[a].pattern == 0.0 || evidence[b].pattern == 0.0 {
            return Ok(0.0);
        }
        let block = |a: usize, b: usize| shared.slice(s![spans[a].clone(), spans[b].clone()]);
        let both = 0.5 * (&block(a, b) + &block(b, a).t());
        let cross = evidence[a].white.t().dot(&both).dot(&evidence[b].white);
        let chance = (dimensions(a).sqrt() + dimensions(b).sqrt()) * deviation;
        let squares = Spectrum::new(cross.dot(&cross.t()).view())?.values;
        let excess = |&square: &f64| (square.max(0.0).sqrt() - chance).max(0.0);
        Ok(squares.iter().map(excess).sum::<f64>() + f64::MIN_POSITIVE)
    };
    let modalities = 0..evidence.len();
    let own: Vec<f64> = modalities
        .clone()
        .map(|m| pattern(m, m))
        .collect::<Result<_>>()?;
    let widest = modalities.clone().map(dimensions).fold(0.0, f64::max);
    let merit = |m: usize| own[m] * if typed[m] { widest } else { dimensions(m) };
    let leader = modalities
        .clone()
        .max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
    let leader = leader.unwrap_or(0);
    let weigh = |modality: usize| {
        if own[modality] == 0.0 {
            return Ok(0.0);
        }
        let confirmed = pattern(leader, modality)? / own[modality];
        let trust = match typed[modality] {
            true => 1.0,
            false => (calibration.unconfirmed_weight + 2.0 * confirmed).min(1.0),
        };
        let standing = (merit(modality) / merit(leader)).powf(calibration.weight_power);
        Ok((trust * standing).max(LEAST_WEIGHT))
    };
    modalities.map(weigh).collect()
}
