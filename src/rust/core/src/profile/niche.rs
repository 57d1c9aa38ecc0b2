//! The niche: each cell's profile averaged with those around it.

use std::array::from_fn;

use rayon::prelude::*;

use super::{CHUNK, EMPTY, Row, Scale, SoftClip, squared_distance};
use crate::graph::Graph;
use crate::quantile::quantile;
use crate::simd::{dot, vectorised};
use crate::{Calibration, Control, Result};

/// Cells on which the noise is measured.
const SAMPLED: usize = 2000;
/// Each round takes a pass over the graph.
const MOST_ROUNDS: usize = 8;

#[derive(Debug, Clone, Copy)]
pub struct Averaging {
    /// With 0, a cell's surroundings are the cell.
    pub rounds: usize,
    /// The squared distance from which a neighbour counts for less.
    pub reach: f64,
    /// The share of the niche that is the cell's own profile, unaveraged.
    pub unpooled: f32,
    pub clip: SoftClip,
}

impl Averaging {
    pub const NONE: Self = Self {
        rounds: 0,
        reach: 0.0,
        unpooled: 0.0,
        clip: SoftClip::NONE,
    };

    /// The averaging that suits these profiles, which are about centred. `spots` hold many cells
    /// each, so that a sharp step between two is a border rather than a change of cell type.
    pub fn suiting(
        rows: &[Row],
        graph: &Graph,
        spots: bool,
        scale: Scale,
        calibration: &Calibration,
    ) -> Self {
        let (mut gaps, mut energy) = (Vec::new(), 0.0);
        for cell in (0..rows.len()).step_by(rows.len().div_ceil(SAMPLED).max(1)) {
            let around = graph.neighbours(cell).iter().map(|&x| &rows[x as usize]);
            for other in around.filter(|&other| *other != EMPTY && rows[cell] != EMPTY) {
                gaps.push(f64::from(squared_distance(&rows[cell], other)));
                energy += f64::from(dot(&rows[cell], &rows[cell]) + dot(other, other));
            }
        }
        if gaps.is_empty() {
            return Self::NONE;
        }
        let (pairs, total) = (gaps.len(), gaps.iter().sum::<f64>());
        let noise = (total / energy).min(1.0);
        let length = (0.5 * energy / pairs as f64).max(f32::MIN_POSITIVE.into());
        let rounds = calibration.niche_signal_to_noise * noise
            / ((1.0 - noise) * (graph.mean_degree() + 1.0));
        let rounds = rounds.min(scale.most_rounds);
        let (usual, unpooled, power) = if spots {
            // In narrow zones, most steps cross a border.
            let quartile = quantile(gaps, 0.25);
            let unpooled = (1.5 - 2.0 * scale.coarseness).clamp(1.0 - scale.breadth(), 1.0);
            (quartile, unpooled, 1.0 - unpooled)
        } else {
            (
                1.5 * total / pairs as f64,
                0.0,
                (calibration.niche_clip_power / scale.coarseness).min(1.0),
            )
        };
        Self {
            rounds: (rounds.ceil() as usize).clamp(1, MOST_ROUNDS),
            reach: calibration.niche_reach * usual,
            unpooled: unpooled as f32,
            clip: SoftClip {
                power: power as f32,
                knee: calibration.niche_clip_knee * length as f32,
            },
        }
    }

    /// Empty cells give nothing, and take the mean of their neighbours.
    pub fn apply(&self, own: &[Row], graph: &Graph, control: &Control) -> Result<Vec<Row>> {
        let filled: Vec<bool> = own.par_iter().map(|row| *row != EMPTY).collect();
        let (reach, mut last) = (self.reach as f32, None::<Vec<Row>>);
        for round in 1..=self.rounds {
            let (rows, mut next) = (last.as_deref().unwrap_or(own), vec![EMPTY; own.len()]);
            let chunks = next.par_chunks_mut(CHUNK).enumerate();
            chunks.try_for_each(|(chunk, means)| {
                vectorised(
                    #[inline(always)]
                    || {
                        for (cell, mean) in (chunk * CHUNK..).zip(means) {
                            let reach = if filled[cell] { reach } else { f32::INFINITY };
                            let (mut sum, mut total, mut most) = (EMPTY, 0.0, f32::MIN_POSITIVE);
                            let around = graph.neighbours(cell).iter().map(|&x| x as usize);
                            for other in around.filter(|&x| filled[x]) {
                                let gap = squared_distance(&own[cell], &own[other]);
                                let weight = if gap > reach {
                                    (reach / gap).powi(2)
                                } else {
                                    1.0
                                };
                                sum = from_fn(|k| sum[k] + weight * rows[other][k]);
                                (total, most) = (total + weight, most.max(weight));
                            }
                            // A cell counts as much as its most similar neighbour.
                            let share = if filled[cell] {
                                most / (total + most)
                            } else {
                                0.0
                            };
                            let scale = (1.0 - share) / total.max(f32::MIN_POSITIVE);
                            *mean = from_fn(|k| scale * sum[k] + share * rows[cell][k]);
                            if round == self.rounds {
                                *mean = from_fn(|k| {
                                    (1.0 - self.unpooled) * mean[k] + self.unpooled * own[cell][k]
                                });
                                let factor = self.clip.factor(dot(mean, mean));
                                *mean = mean.map(|x| x * factor);
                            }
                        }
                    },
                );
                control.check()
            })?;
            last = Some(next);
        }
        Ok(last.unwrap_or_else(|| own.to_vec()))
    }
}
