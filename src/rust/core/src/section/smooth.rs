//! Averages rows over a graph, in place.
//!
//! A tile reads its own rows from a copy, and those of other tiles from a copy of the *rim*: the
//! cells with a neighbour in another tile. That is a fifth of the memory of a second set of rows.

use rayon::prelude::*;

use super::{TILE, picked};
use crate::graph::Graph;
use crate::profile::{Row, plus, zip};
use crate::simd::vectorised;
use crate::{Control, Result};

/// Each direction gets so many `rounds`. A part of a round moves a cell that part of the way.
pub fn smooth(rows: &mut [Row], graph: &Graph, mut rounds: Row, control: &Control) -> Result<()> {
    let is_due = |rounds: &Row| rounds.iter().any(|&left| left > 1e-3);
    if !is_due(&rounds) {
        return Ok(());
    }
    let rim = rim(graph);
    let mut places = vec![0; rows.len()];
    (0..).zip(&rim).for_each(|(at, &cell)| places[cell] = at);
    while is_due(&rounds) {
        let (steps, outside) = (rounds.map(|left| left.clamp(0.0, 1.0)), picked(rows, &rim));
        let round = Round {
            graph,
            steps,
            outside: &outside,
            places: &places,
        };
        let tiles = rows.par_chunks_mut(TILE).enumerate();
        tiles.try_for_each(|(tile, rows)| {
            vectorised(
                #[inline(always)]
                || round.average(rows, tile * TILE),
            );
            control.check()
        })?;
        rounds = zip(rounds, &steps, |left, step| left - step);
    }
    Ok(())
}

fn rim(graph: &Graph) -> Vec<usize> {
    let leaves_tile = |&cell: &usize| {
        let others = graph.neighbours(cell).iter();
        others.fold(false, |any, &x| any | (x as usize / TILE != cell / TILE))
    };
    let cells = (0..graph.len()).into_par_iter().with_min_len(TILE);
    cells.filter(leaves_tile).collect()
}

struct Round<'a> {
    graph: &'a Graph,
    steps: Row,
    /// The rows of the rim before this round, and each cell's place among them.
    outside: &'a [Row],
    places: &'a [u32],
}

impl Round<'_> {
    /// The `rows` of the tile that starts at the cell `first`.
    #[inline(always)]
    fn average(&self, rows: &mut [Row], first: usize) {
        let before = rows.to_vec();
        for (cell, row) in (first..).zip(rows) {
            let (around, mut sum) = (self.graph.neighbours(cell), *row);
            for other in around.iter().map(|&other| other as usize) {
                sum = match before.get(other.wrapping_sub(first)) {
                    Some(inside) => plus(sum, inside),
                    None => plus(sum, &self.outside[self.places[other] as usize]),
                };
            }
            let share = 1.0 / (around.len() + 1) as f32;
            let moves = zip(sum, row, |sum, own| share * sum - own);
            *row = plus(zip(moves, &self.steps, |x, step| x * step), row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::WIDTH;

    #[test]
    fn tiles_see_each_other_as_they_were_before_the_round() {
        let cells = 2 * TILE + 50;
        let ends = |cell: usize| [1, 700].map(|step| (cell as u32, ((cell + step) % cells) as u32));
        let graph = Graph::from_edges(cells, &Vec::from_iter((0..cells).flat_map(ends)));
        let mut expected = Vec::from_iter((0..cells).map(|cell| (cell as f32).sin()));
        let mut rows = Vec::from_iter(expected.iter().map(|&x| [x; WIDTH]));
        smooth(&mut rows, &graph, [3.0; WIDTH], &Control::default()).unwrap();
        for _ in 0..3 {
            let near =
                |cell: usize| [0, 1, 700, cells - 1, cells - 700].map(|x| (cell + x) % cells);
            let mean = |cell| near(cell).map(|x| expected[x]).iter().sum::<f32>() / 5.0;
            expected = (0..cells).map(mean).collect();
        }
        assert!((0..cells).all(|cell| (rows[cell][0] - expected[cell]).abs() < 1e-5));
    }
}
