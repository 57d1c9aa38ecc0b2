//! Which cells another partition puts in other company.

use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::labels::label_range;
use crate::posterior::Draws;

/// Pairs the parts of another partition with the domains. To join two domains moves no cell, and
/// to cut one moves its smaller part.
pub struct Matching {
    /// The part that most of each domain is in, and the domain that most of each part is in.
    homes: Vec<u8>,
    owners: Vec<u8>,
}

impl Matching {
    /// Each pair of labels stands for so many `cells`.
    pub fn new(domains: &[u8], parts: &[u8], cells: impl IntoIterator<Item = u32>) -> Self {
        let mut table = Array2::<u32>::zeros((label_range(domains), label_range(parts)));
        for ((&domain, &part), cells) in domains.iter().zip(parts).zip(cells) {
            table[[usize::from(domain), usize::from(part)]] += cells;
        }
        let commonest = |table: ArrayView2<u32>| {
            let rows = table.outer_iter();
            rows.map(|row| (0..row.len()).max_by_key(|&x| row[x]).unwrap_or(0) as u8)
                .collect()
        };
        Self {
            homes: commonest(table.view()),
            owners: commonest(table.t()),
        }
    }

    /// None if a cell of this `domain` and `part` stays. Otherwise the domain that it joins, which
    /// is its own if that was cut.
    #[inline(always)]
    pub fn destination(&self, domain: u8, part: u8) -> Option<u8> {
        (part != self.homes[usize::from(domain)]).then(|| self.owners[usize::from(part)])
    }
}

/// For each history of the `draws`, the share of them that move it from its domain, and a
/// destination that most of those agree on, if there is one.
pub fn drawn_moves(draws: &Draws, domains: &[u8]) -> Vec<(f32, u8)> {
    let mut own = vec![0; draws.weights().len()];
    (draws.history().iter().zip(domains))
        .for_each(|(&history, &domain)| own[history as usize] = domain);
    let matching = |draw| Matching::new(&own, draws.draw(draw), draws.weights().iter().copied());
    let matchings: Vec<Matching> = (0..draws.count()).into_par_iter().map(matching).collect();
    let moves = |(history, &domain): (usize, &u8)| {
        // Boyer and Moore's majority vote.
        let (mut moved, mut leader, mut lead) = (0.0, domain, 0);
        for (draw, matching) in matchings.iter().enumerate() {
            if let Some(to) = matching.destination(domain, draws.draw(draw)[history]) {
                leader = if lead == 0 { to } else { leader };
                (moved, lead) = (moved + 1.0, lead + if to == leader { 1 } else { -1 });
            }
        }
        (moved / matchings.len() as f32, leader)
    };
    own.par_iter().enumerate().map(moves).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;

    #[test]
    fn a_crossing_and_a_cut_move_cells_but_a_renaming_and_a_join_do_not() {
        let domains = [0, 0, 0, 1, 1, 1];
        let draws: [&[u8]; 4] = [
            &[1, 1, 1, 0, 0, 0],
            &[0; 6],
            &[0, 0, 1, 1, 1, 1],
            &[0, 0, 1, 1, 1, 2],
        ];
        let draws = Draws::new(&draws, &Control::default()).unwrap();
        let moves = drawn_moves(&draws, &domains);
        let found: Vec<_> = draws.history().iter().map(|&x| moves[x as usize]).collect();
        assert_eq!(
            found,
            [(0.0, 0), (0.0, 0), (0.5, 1), (0.0, 1), (0.0, 1), (0.25, 1)]
        );
    }
}
