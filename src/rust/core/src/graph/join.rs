//! Gathers the links between positions into one graph of cells.

use rayon::prelude::*;

use super::Graph;
use super::rows::Rows;

/// The cells at each site of a section or volume, and the sites linked to it.
pub(super) struct Part {
    pub cells: Rows,
    pub links: Rows,
}

impl Part {
    fn has_piles(&self) -> bool {
        self.cells.len() < self.cells.values.len()
    }
}

/// Turns links between sites into edges between cells whose ranks differ by at most `pile`,
/// and adds `rungs`.
pub(super) fn join(parts: &[Part], rungs: &Graph, pile: usize) -> Graph {
    let mut places = vec![[0_u32; 3]; rungs.len()];
    for (p, part) in parts.iter().enumerate() {
        for site in 0..part.cells.len() {
            for (rank, &cell) in part.cells.row(site).iter().enumerate() {
                places[cell as usize] = [p, site, rank].map(|index| index as u32);
            }
        }
    }
    let place = |cell: usize| {
        let [part, site, rank] = places[cell].map(|index| index as usize);
        (&parts[part], site, rank)
    };
    // The cell itself is among these.
    let piled = |cell: usize| {
        let (part, site, rank) = place(cell);
        let linked = part.links.row(site).iter().map(|&other| other as usize);
        linked.chain([site]).map(move |other| {
            let cells = part.cells.row(other);
            &cells[cells.len().min(rank.saturating_sub(pile))..cells.len().min(rank + pile + 1)]
        })
    };
    let degree = |cell: usize| {
        let (part, site, _) = place(cell);
        let in_part = if part.has_piles() {
            piled(cell).map(<[u32]>::len).sum::<usize>() - 1
        } else {
            part.links.row(site).len()
        };
        in_part + rungs.neighbours(cell).len()
    };
    let degrees: Vec<_> = (0..rungs.len()).into_par_iter().map(degree).collect();
    Graph::new(Rows::filled(degrees, |cell, row| {
        let (part, site, _) = place(cell);
        let (in_part, across) = row.split_at_mut(row.len() - rungs.neighbours(cell).len());
        across.copy_from_slice(rungs.neighbours(cell));
        if part.has_piles() {
            let others = piled(cell)
                .flatten()
                .filter(|&&other| other as usize != cell);
            in_part
                .iter_mut()
                .zip(others)
                .for_each(|(slot, &other)| *slot = other);
        } else {
            for (slot, &other) in in_part.iter_mut().zip(part.links.row(site)) {
                *slot = part.cells.values[other as usize];
            }
        }
        row.sort_unstable();
    }))
}
