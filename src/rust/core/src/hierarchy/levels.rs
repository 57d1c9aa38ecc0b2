//! The numbers of domains that are worth a look.

use ndarray::Axis;
use rayon::prelude::*;

use super::Hierarchy;
use crate::labels::agreement;
use crate::posterior::{Draws, Ties, largest};

/// A coarser cut is listed if one more merge would lose this many times what the last one did.
const ELBOW: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub count: usize,
    /// The mean ARI of the cut with the draws, once each of their groups has gone to the part that
    /// holds most of it.
    pub stability: f64,
}

impl Hierarchy {
    /// The `fitted` number, those that were `drawn`, and the elbows above them. `draws` and `leaves`
    /// are of the same few cells.
    pub fn levels(
        &self,
        fitted: usize,
        drawn: &[usize],
        draws: &Draws,
        leaves: &[u8],
    ) -> Vec<Level> {
        let finest = self.merges.len() + 1;
        // What is lost by going from `count` parts to one fewer.
        let loss = |count: usize| self.losses[finest - count];
        let is_elbow =
            |count: usize| (2..fitted).contains(&count) && loss(count) > ELBOW * loss(count + 1);
        let level = |count: usize| {
            let cut = self.cut(leaves, count);
            let homes = Ties::new(draws, &cut)
                .counts
                .map_axis(Axis(2), |x| largest(x).unwrap_or(0) as u8);
            let agreements = homes.outer_iter().enumerate().map(|(index, homes)| {
                let regrouped =
                    Vec::from_iter(draws.draw(index).iter().map(|&x| homes[usize::from(x)]));
                agreement(&cut, &draws.for_cells(&regrouped))
            });
            Level {
                count,
                stability: agreements.sum::<f64>() / draws.count() as f64,
            }
        };
        let counts = (1..=finest).into_par_iter();
        counts
            .filter(|&x| x == fitted || drawn.contains(&x) || is_elbow(x))
            .map(level)
            .collect()
    }
}
