//! Nested partitions, coarser and finer than the domains.

use super::Problem;
use super::leaves::grow_leaves;
use crate::labels::{FEWEST_CELLS, MAX_DOMAINS, label_range, sizes};
use crate::profile::Moments;
use crate::random::stream;
use crate::{Control, Result};

/// There are this many more leaves than domains, or twice as many if that is more.
const EXTRA: usize = 20;

pub struct Hierarchy {
    /// The part of the finest partition, for each cell that has data.
    pub leaves: Vec<u8>,
    /// Pairs `[to, from]` that lead from the leaves to one part, by way of the domains.
    pub merges: Vec<[u8; 2]>,
    /// The share of the variance that each merge loses.
    pub losses: Vec<f64>,
    /// The domain of each leaf.
    homes: Vec<u8>,
}

impl Hierarchy {
    /// `labels` has one of `count` domains for each cell with data. There are at `least` so many
    /// leaves, if there are so many cells.
    pub fn new(
        problem: &Problem,
        labels: &[u8],
        count: usize,
        least: usize,
        control: &Control,
    ) -> Result<Self> {
        let most = most_leaves(count).max(least);
        let (leaves, homes) = grow_leaves(problem, labels, count, most, control)?;
        let (mut merges, mut losses) = (Vec::new(), Vec::new());
        for within in [true, false] {
            let mut moments = problem
                .searched()
                .moments(if within { &leaves } else { labels });
            let next = |moments: &Moments| match within {
                true => {
                    let kin = |&[a, b]: &[usize; 2]| homes[a] == homes[b];
                    let speck = |pair: &[usize; 2]| {
                        pair.iter()
                            .any(|&leaf| moments.sizes[leaf] < FEWEST_CELLS as f64)
                    };
                    // A speck is the last thing to be cut off.
                    match moments.pairs().iter().any(|pair| kin(pair) && speck(pair)) {
                        true => problem
                            .criterion
                            .cheapest_merge(moments, |pair| kin(pair) && speck(pair)),
                        false => problem.criterion.cheapest_merge(moments, kin),
                    }
                }
                false => Ok(moments.most_alike()),
            };
            while let Some([to, from]) = next(&moments)? {
                control.check()?;
                let before = moments.unexplained();
                moments.merge(to, from);
                merges.push([to as u8, from as u8]);
                losses.push(moments.unexplained() - before);
            }
        }
        // Domains of nothing but empty cells join the others first.
        let blank = (0..count).filter(|&domain| !labels.contains(&(domain as u8)));
        for (at, domain) in (homes.len() - count..).zip(blank) {
            merges.insert(at, [labels[0], domain as u8]);
            losses.insert(at, 0.0);
        }
        Ok(Self {
            leaves,
            merges,
            losses,
            homes,
        })
    }

    /// The part that each of some `leaves` is in when there are `count`.
    pub fn cut(&self, leaves: &[u8], count: usize) -> Vec<u8> {
        let mut parts: [u8; 256] = std::array::from_fn(|leaf| leaf as u8);
        for &[to, from] in &self.merges[..(self.merges.len() + 1).saturating_sub(count)] {
            parts = parts.map(|part| if part == from { to } else { part });
        }
        leaves
            .iter()
            .map(|&leaf| parts[usize::from(leaf)])
            .collect()
    }

    /// The leaves of all cells, which have these `domains`, and their merges. An empty cell follows
    /// its neighbours if they are of its domain, or is a leaf itself if there are too few others.
    pub fn with_empty_cells(
        mut self,
        problem: &Problem,
        domains: &[u8],
    ) -> (Vec<u8>, Vec<[u8; 2]>) {
        let leaves = problem
            .observed
            .extend(&self.leaves, &mut stream(0, 0))
            .into_iter();
        let follow = |(leaf, &domain): (u8, &u8)| {
            if self.homes[usize::from(leaf)] == domain {
                leaf
            } else {
                domain
            }
        };
        let mut leaves: Vec<u8> = leaves.zip(domains).map(follow).collect();
        let (mut held, most) = (
            sizes(leaves.iter().copied()),
            most_leaves(label_range(domains)),
        );
        for (cell, leaf) in leaves.iter_mut().enumerate() {
            if self.merges.len() + 1 >= most {
                break;
            }
            if held[usize::from(*leaf)] > 1
                && problem.observed.cells().binary_search(&cell).is_err()
            {
                held[usize::from(*leaf)] -= 1;
                let new = self.merges.len() as u8 + 1;
                self.merges.insert(0, [std::mem::replace(leaf, new), new]);
            }
        }
        (leaves, self.merges)
    }
}

fn most_leaves(domains: usize) -> usize {
    (domains + domains.max(EXTRA)).min(MAX_DOMAINS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Calibration;
    use crate::graph::Graph;
    use crate::labels::agreement;
    use crate::profile::{Row, WIDTH};
    use crate::search::Settings;

    #[test]
    fn the_nearest_domains_merge_first_and_the_widest_is_cut_first() {
        // Four groups on a line, of which the last two share a domain.
        let places = [1.0, 2.0, 20.0, 26.0];
        let row = |cell: usize| [places[cell / 50] + 0.001 * cell as f32; WIDTH];
        let rows: Vec<Row> = (0..200).map(row).collect();
        let grouped = |names: [u8; 4]| (0..200).map(|cell| names[cell / 50]).collect::<Vec<_>>();
        let settings = Settings {
            lambda: 0.0,
            most: 10,
            landmarks: 1000,
            candidates: 1.0,
            typed: false,
            calibration: Calibration::default(),
        };
        let (graph, control) = (Graph::from_edges(200, &[(0, 1)]), Control::default());
        let problem = Problem::new(rows, Vec::new(), graph.into(), settings, &control).unwrap();
        let tree = Hierarchy::new(&problem, &grouped([0, 1, 2, 2]), 3, 0, &control).unwrap();
        assert_eq!(tree.merges.len() + 1, 3 + EXTRA);
        for (count, names) in (2..).zip([[0, 0, 1, 1], [0, 1, 2, 2], [0, 1, 2, 3]]) {
            assert_eq!(
                agreement(&tree.cut(&tree.leaves, count), &grouped(names)),
                1.0
            );
        }
    }
}
