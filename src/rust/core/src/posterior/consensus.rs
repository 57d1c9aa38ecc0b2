//! Removes the sampling noise from one draw, by letting all the draws vote on each cell.

use rayon::prelude::*;

use super::Draws;
use crate::labels::{FEWEST_CELLS, label_range};
use crate::{Control, Result};

const ROUNDS: usize = 2;
/// Histories in one unit of parallel work.
const CHUNK: usize = 1024;

impl Draws {
    /// A label for each history, starting from the draw `chosen`. In each draw a cell's label votes
    /// for the domains that it overlaps. A domain that wins only a few cells is then dropped.
    pub fn consensus(&self, chosen: usize, control: &Control) -> Result<Vec<u8>> {
        let (range, start) = (label_range(&self.labels), self.draw(chosen));
        let mut domains = start.to_vec();
        for round in 0.. {
            let mut sizes = vec![0; range];
            (domains.iter().zip(&self.weights))
                .for_each(|(&x, &cells)| sizes[usize::from(x)] += cells as usize);
            let least = FEWEST_CELLS.min(sizes.iter().copied().fold(0, usize::max));
            let standing: Vec<usize> = (0..range).filter(|&x| sizes[x] >= least).collect();
            if round >= ROUNDS && sizes.iter().all(|&size| size == 0 || size >= least) {
                break;
            }
            let draws = (0..self.count()).into_par_iter();
            let overlaps: Vec<Vec<f32>> = draws
                .map(|draw| self.overlaps(draw, &domains, range))
                .collect();
            domains
                .par_chunks_mut(CHUNK)
                .enumerate()
                .try_for_each(|(chunk, domains)| {
                    let mut votes = vec![0.0; domains.len() * range];
                    for (draw, overlaps) in overlaps.iter().enumerate() {
                        for (votes, &label) in votes
                            .chunks_mut(range)
                            .zip(&self.draw(draw)[chunk * CHUNK..])
                        {
                            let row = &overlaps[usize::from(label) * range..];
                            votes
                                .iter_mut()
                                .zip(row)
                                .for_each(|(sum, vote)| *sum += vote);
                        }
                    }
                    for (domain, votes) in domains.iter_mut().zip(votes.chunks(range)) {
                        let winner = standing
                            .iter()
                            .max_by(|&&a, &&b| votes[a].total_cmp(&votes[b]));
                        *domain = winner.map_or(0, |&x| x as u8);
                    }
                    control.check()
                })?;
        }
        Ok(domains)
    }

    /// For each label of a draw and each domain, the cells in both over the geometric mean of their sizes.
    fn overlaps(&self, draw: usize, domains: &[u8], range: usize) -> Vec<f32> {
        let table = self.contingency(self.draw(draw), domains, [range; 2]);
        let (mut rows, mut columns) = (vec![0.0f64; range], vec![0.0f64; range]);
        for (index, &count) in table.iter().enumerate() {
            rows[index / range] += f64::from(count);
            columns[index % range] += f64::from(count);
        }
        let overlap = |(index, &count): (usize, &u32)| {
            let sizes = (rows[index / range] * columns[index % range]).sqrt();
            (f64::from(count) / sizes.max(1.0)) as f32
        };
        table.iter().enumerate().map(overlap).collect()
    }
}
