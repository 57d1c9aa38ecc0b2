//! Averages the profiles of new cells with those around them.

use std::array::from_fn;

use rayon::prelude::*;

use super::CHUNK;
use super::profile::{EMPTY, Row, clip, sum_of_squares};
use crate::graph::Graph;
use crate::{Control, Result};

#[derive(Debug, Clone, Copy)]
pub struct Averaging {
    /// With 0, a cell's niche is the cell.
    pub rounds: usize,
    /// The squared distance from which a neighbour counts for less.
    pub reach: f64,
    /// The share of the niche that is the cell's own profile; 0 before format 2.
    pub unpooled: f32,
    /// See [`clip`].
    pub clip: [f32; 2],
}

impl Averaging {
    /// Of cells that all have data.
    pub(super) fn apply(&self, own: &[Row], graph: &Graph, control: &Control) -> Result<Vec<Row>> {
        let mut rows = own.to_vec();
        for round in 1..=self.rounds {
            let means = (0..own.len())
                .into_par_iter()
                .with_min_len(CHUNK)
                .map(|cell| {
                    let mut mean = self.mean(cell, own, &rows, graph);
                    if round == self.rounds {
                        mean = from_fn(|k| {
                            (1.0 - self.unpooled) * mean[k] + self.unpooled * own[cell][k]
                        });
                        clip(&mut mean, self.clip);
                    }
                    mean
                });
            rows = means.collect();
            control.check()?;
        }
        Ok(rows)
    }

    fn mean(&self, cell: usize, own: &[Row], rows: &[Row], graph: &Graph) -> Row {
        let (mut sum, mut total, mut most) = (EMPTY, 0.0, f32::MIN_POSITIVE);
        for other in graph.neighbours(cell).iter().map(|&x| x as usize) {
            let step: Row = from_fn(|k| own[cell][k] - own[other][k]);
            let (gap, reach) = (sum_of_squares(&step), self.reach as f32);
            let weight = if gap > reach {
                (reach / gap).powi(2)
            } else {
                1.0
            };
            sum = from_fn(|k| sum[k] + weight * rows[other][k]);
            (total, most) = (total + weight, most.max(weight));
        }
        // A cell counts as much as its most similar neighbour.
        let share = most / (total + most);
        let scale = (1.0 - share) / total.max(f32::MIN_POSITIVE);
        from_fn(|k| scale * sum[k] + share * rows[cell][k])
    }
}
