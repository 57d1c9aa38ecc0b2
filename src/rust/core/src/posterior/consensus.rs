//! The domains that agree best with all draws.
//!
//! The cells that a few draws keep together are merged by average linkage, for as long as that raises
//! the expected adjusted Rand index with all draws. The draws then vote on each cell.

use std::cmp::Reverse;

use ndarray::{Array2, Axis};

use super::{Draws, Ties};
use crate::labels::{FEWEST_CELLS, MAX_DOMAINS, close_gaps, label_range};
use crate::{Control, Result};

/// Draws that are crossed for the start, and the parts that it may have beyond those of the first.
const CROSSED: usize = 6;
const FURTHER: usize = 100;
/// Times that parts are merged, and votes after each.
const TURNS: usize = 3;
const VOTES: usize = 2;

/// A label for each cell, without gaps.
pub fn consensus(draws: &Draws, control: &Control) -> Result<Vec<u8>> {
    let mut domains = common_parts(draws);
    for _ in 0..TURNS {
        let homes = merged(&Ties::new(draws, &domains));
        domains.iter_mut().for_each(|x| *x = homes[usize::from(*x)]);
        for _ in 0..VOTES {
            close_gaps(&mut domains);
            domains = draws.for_cells(&Ties::new(draws, &domains).vote(draws, control)?);
        }
        close_gaps(&mut domains);
    }
    Ok(domains)
}

/// Crosses the finest draw of each of a few runs of them. A speck stays with the larger part.
fn common_parts(draws: &Draws) -> Vec<u8> {
    let (mut parts, mut count, mut most) = (vec![0u8; draws.cells()], 1, MAX_DOMAINS);
    let indices = Vec::from_iter(0..draws.count());
    for run in indices.chunks(draws.count().div_ceil(CROSSED)) {
        let finest = run
            .iter()
            .max_by_key(|&&index| label_range(draws.draw(index)));
        let groups = draws.for_cells(draws.draw(finest.copied().unwrap_or(0)));
        let pair = |part: u8, group: u8| usize::from(part) * 256 + usize::from(group);
        let mut sizes = vec![0; count * 256];
        parts
            .iter()
            .zip(&groups)
            .for_each(|(&part, &group)| sizes[pair(part, group)] += 1);
        let mut order = Vec::from_iter((0..sizes.len()).filter(|&pair| sizes[pair] > 0));
        order.sort_by_key(|&pair| Reverse(sizes[pair]));
        let (mut names, mut met) = (vec![0; sizes.len()], vec![false; count]);
        for pair in order {
            let is_new = std::mem::replace(&mut met[pair / 256], true)
                && sizes[pair] >= FEWEST_CELLS
                && count < most;
            names[pair] = if is_new { count } else { pair / 256 } as u8;
            count += usize::from(is_new);
        }
        parts
            .iter_mut()
            .zip(groups)
            .for_each(|(part, group)| *part = names[pair(*part, group)]);
        most = most.min(count + FURTHER);
    }
    parts
}

/// The part that each ends in.
fn merged(ties: &Ties) -> Vec<u8> {
    let table = ties.counts.index_axis(Axis(0), 0);
    let cells = f64::from(table.sum());
    let mut shares = table.sum_axis(Axis(0)).mapv(|x| f64::from(x) / cells);
    let mut pairs = ties.pairs() / (cells * cells);
    // The share of all pairs that a draw has together.
    let chance = pairs.sum();
    let mut homes = Vec::from_iter((0..=u8::MAX).take(shares.len()));
    loop {
        let live = Vec::from_iter((0..shares.len()).filter(|&part| shares[part] > 0.0));
        let (both, own) = (
            live.iter().map(|&x| pairs[[x, x]]).sum::<f64>(),
            shares.dot(&shares),
        );
        let index = (both - own * chance) / (0.5 * (own + chance) - own * chance).max(1e-9);
        let mut closest = (f64::NEG_INFINITY, 0, 0);
        for (place, &from) in live.iter().enumerate() {
            for &to in &live[..place] {
                let together = pairs[[to, from]] / (shares[to] * shares[from]);
                closest = if together > closest.0 {
                    (together, to, from)
                } else {
                    closest
                };
            }
        }
        let (together, to, from) = closest;
        // Above this co-membership, a merge raises the index.
        if together < chance + index * (0.5 - chance) - 1e-9 {
            return homes;
        }
        homes
            .iter_mut()
            .filter(|x| usize::from(**x) == from)
            .for_each(|x| *x = to as u8);
        shares[to] += std::mem::take(&mut shares[from]);
        join(&mut pairs, to, from);
    }
}

/// Adds the row and the column `from` of some `pairs` to `to`.
pub fn join(pairs: &mut Array2<f64>, to: usize, from: usize) {
    for axis in [0, 1].map(Axis) {
        let moved = pairs.index_axis(axis, from).to_owned();
        pairs.index_axis_mut(axis, to).scaled_add(1.0, &moved);
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;

    /// Of 600 cells in six blocks, which each draw labels by one of the `layouts`, with some noise.
    fn blocks_found(layouts: &[[u8; 6]]) -> Vec<u8> {
        let mut rng = stream(1, 0);
        let mut draw = |index: usize| {
            let label = |cell: usize| match rng.random_bool(0.05) {
                true => rng.random_range(0..6),
                false => layouts[index % layouts.len()][cell / 100],
            };
            Vec::from_iter((0..600).map(label))
        };
        let draws = Vec::from_iter((0..36).map(&mut draw));
        let (draws, control) = (
            Vec::from_iter(draws.iter().map(Vec::as_slice)),
            Control::default(),
        );
        let found = consensus(&Draws::new(&draws, &control).unwrap(), &control).unwrap();
        assert!(
            found
                .chunks(100)
                .all(|x| x.iter().all(|&label| label == x[0]))
        );
        // Each block is named after the first that has its label.
        let first = |block: &[u8]| (found.iter().position(|&x| x == block[0]).unwrap() / 100) as u8;
        found.chunks(100).map(first).collect()
    }

    #[test]
    fn the_consensus_can_be_a_partition_that_no_draw_has() {
        let whole = [[0, 0, 1, 1, 2, 3], [3, 2, 1, 1, 0, 0], [0, 0, 1, 2, 3, 3]];
        assert_eq!(blocks_found(&whole), [0, 0, 2, 2, 4, 4]);
        assert_eq!(blocks_found(&[[0, 0, 0, 0, 1, 2]]), [0, 0, 0, 0, 4, 5]);
    }
}
