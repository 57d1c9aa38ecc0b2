//! The niche: each cell's profile averaged with those around it.

use std::array::from_fn;

use rayon::prelude::*;

use super::{CHUNK, EMPTY, Row, SoftClip, squared_distance};
use crate::graph::Graph;
use crate::simd::{dot, vectorised};
use crate::{Calibration, Control, Result};

/// Cells on which the noise is measured.
const SAMPLED: usize = 2000;

#[derive(Debug, Clone, Copy)]
pub struct Averaging {
    /// With 0, a cell's surroundings are the cell.
    pub rounds: usize,
    /// The squared distance from which a neighbour counts for less.
    pub reach: f64,
    pub clip: SoftClip,
}

impl Averaging {
    pub const NONE: Self = Self {
        rounds: 0,
        reach: 0.0,
        clip: SoftClip::NONE,
    };

    /// The averaging that suits these profiles, which are about centred.
    pub fn suiting(rows: &[Row], graph: &Graph, calibration: &Calibration) -> Self {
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
        let (noise, middle) = ((gaps.iter().sum::<f64>() / energy).min(1.0), gaps.len() / 2);
        let length = (0.5 * energy / gaps.len() as f64).max(f32::MIN_POSITIVE.into());
        let rounds = calibration.niche_signal_to_noise * noise
            / ((1.0 - noise) * (graph.mean_degree() + 1.0));
        Self {
            rounds: (rounds.ceil() as usize).clamp(1, calibration.niche_most_rounds),
            reach: calibration.niche_reach * *gaps.select_nth_unstable_by(middle, f64::total_cmp).1,
            clip: SoftClip {
                power: calibration.niche_clip_power,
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
