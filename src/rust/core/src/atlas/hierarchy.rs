//! Nested partitions, coarser and finer than the domains.

use rayon::prelude::*;

use crate::graph::Graph;
use crate::labels::{MAX_DOMAINS, label_range, members};
use crate::profile::{CHUNK, Row, View, mean_of, squared_distance};
use crate::search::{Tally, divide};
use crate::{Calibration, Control, Result};

/// There are this many more leaves than domains, or twice as many if that is more.
const EXTRA: usize = 20;

pub struct Hierarchy {
    /// Each cell's part of the finest partition.
    pub leaves: Vec<u8>,
    /// Pairs `[to, from]` that lead from the leaves to one part, by way of the domains.
    pub merges: Vec<[u8; 2]>,
}

/// The leaf that was cut from a part, and the means of what stayed and of what left.
#[derive(Clone)]
struct Fork {
    leaf: u8,
    means: [Row; 2],
}

impl Hierarchy {
    /// Learns from the `sample`, which has cells of every domain in `labels`.
    pub fn new(
        rows: &[Row],
        labels: &[u8],
        sample: &[u32],
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Self> {
        let sampled: Vec<Row> = sample.iter().map(|&cell| rows[cell as usize]).collect();
        let mut parts: Vec<u8> = sample.iter().map(|&cell| labels[cell as usize]).collect();
        let (view, count) = (View::new(sampled.clone()), label_range(&parts));
        // The rows hold what matters of the neighbours.
        let unlinked = Graph::from_edges(sample.len(), &[]);

        let mut tally = Tally::new(&view, &unlinked, &parts);
        let (map, mut coarser) = (
            tally.moments.whitening(calibration.hierarchy_ridge)?,
            Vec::new(),
        );
        while let Some(pair) = tally.cheapest_merge(map.view(), 0.0) {
            control.check()?;
            tally.merge(pair);
            coarser.push(pair.map(|domain| domain as u8));
        }

        let most = (count + count.max(EXTRA)).min(MAX_DOMAINS);
        let parents = divide(&view, &unlinked, &mut parts, most, control)?;
        let mut cells = members(&parts);
        let (mut merges, mut forks) = (Vec::new(), vec![Vec::new(); cells.len()]);
        for (index, &parent) in parents.iter().enumerate().rev() {
            let (leaf, parted) = (
                (count + index) as u8,
                std::mem::take(&mut cells[count + index]),
            );
            let kept = &mut cells[usize::from(parent)];
            let means = [&*kept, &parted].map(|half| mean_of(&sampled, half.iter().copied()));
            kept.extend(parted);
            forks[usize::from(parent)].insert(0, Fork { leaf, means });
            merges.push([parent, leaf]);
        }
        merges.extend(coarser);

        let all = rows.par_iter().zip(labels).with_min_len(CHUNK);
        let mut leaves: Vec<u8> = all
            .map(|(row, &domain)| descend(&forks, domain, row))
            .collect();
        // The sample keeps its own leaves, so that none is empty.
        (sample.iter().zip(parts)).for_each(|(&cell, leaf)| leaves[cell as usize] = leaf);
        Ok(Self { leaves, merges })
    }
}

fn descend(forks: &[Vec<Fork>], part: u8, row: &Row) -> u8 {
    let leaves = |fork: &&Fork| {
        squared_distance(row, &fork.means[1]) < squared_distance(row, &fork.means[0])
    };
    let taken = forks[usize::from(part)].iter().find(leaves);
    taken.map_or(part, |fork| descend(forks, fork.leaf, row))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::WIDTH;

    #[test]
    fn the_nearest_domains_merge_first_and_the_widest_is_cut_first() {
        // Four groups on a line, of which the last two share a domain.
        let (places, domains) = ([0.0, 1.0, 20.0, 26.0], [0, 1, 2, 2]);
        let row = |cell: usize| [places[cell / 50] + 0.001 * cell as f32; WIDTH];
        let rows: Vec<Row> = (0..200).map(row).collect();
        let labels: Vec<u8> = (0..200).map(|cell| domains[cell / 50]).collect();
        let sample: Vec<u32> = (0..200).step_by(3).collect();
        let found = Hierarchy::new(
            &rows,
            &labels,
            &sample,
            &Calibration::default(),
            &Control::default(),
        )
        .unwrap();
        assert_eq!(found.merges[EXTRA - 1..], [[2, 3], [0, 1], [0, 2]]);

        let mut parts = found.leaves;
        for [to, from] in &found.merges[..EXTRA - 1] {
            (parts.iter_mut().filter(|part| *part == from)).for_each(|part| *part = *to);
        }
        assert!(parts.chunks(50).all(|x| x == [x[0]; 50]));
        assert_eq!(parts[..100], labels[..100]);
        assert_ne!(parts[100], parts[150]);
    }
}
