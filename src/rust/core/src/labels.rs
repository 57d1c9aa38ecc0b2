//! Partitions, held as one byte for each cell.

/// A label takes one byte, and one value is kept for the domain that a cell may open.
pub const MAX_DOMAINS: usize = 255;

/// Fewer cells than this are outliers rather than tissue.
pub const FEWEST_CELLS: usize = 5;

/// One more than the largest label.
pub fn label_range(labels: &[u8]) -> usize {
    usize::from(labels.iter().copied().fold(0, u8::max)) + 1
}

/// The number of times that each label occurs.
pub fn sizes(labels: impl IntoIterator<Item = u8>) -> [usize; 256] {
    let mut sizes = [0; 256];
    for label in labels {
        sizes[usize::from(label)] += 1;
    }
    sizes
}

/// The cells of each label.
pub fn members(labels: &[u8]) -> Vec<Vec<u32>> {
    let mut members = vec![Vec::new(); label_range(labels)];
    for (cell, &label) in (0..).zip(labels) {
        members[usize::from(label)].push(cell);
    }
    members
}

/// Renumbers labels from 0 without gaps, and returns the size of each domain.
pub fn close_gaps(labels: &mut [u8]) -> Vec<usize> {
    let sizes = sizes(labels.iter().copied());
    let rank = |label: usize| sizes[..label].iter().filter(|&&size| size > 0).count() as u8;
    let ranks: [u8; 256] = std::array::from_fn(rank);
    for label in labels {
        *label = ranks[usize::from(*label)];
    }
    sizes.into_iter().filter(|&size| size > 0).collect()
}

/// Each label's place in an `order` of all those that occur.
pub fn renumbered(labels: &[u8], order: &[u8]) -> Vec<u8> {
    let mut places = [0; 256];
    (0..=u8::MAX)
        .zip(order)
        .for_each(|(place, &label)| places[usize::from(label)] = place);
    labels
        .iter()
        .map(|&label| places[usize::from(label)])
        .collect()
}

/// A label that has fewer than half as many cells `after` as `before`.
fn first_dwindled(before: &[u8], after: &[u8]) -> Option<u8> {
    let [before, after] = [before, after].map(|labels| sizes(labels.iter().copied()));
    (0..=u8::MAX).find(|&label| 2 * after[usize::from(label)] < before[usize::from(label)])
}

/// Gives each label that has dwindled `after` its former cells back, which can shrink another.
pub fn restore_dwindled(before: &[u8], after: &mut [u8]) {
    restore(before, after, first_dwindled);
}

/// The same for each label that has lost all its cells.
pub fn restore_emptied(before: &[u8], after: &mut [u8]) {
    restore(before, after, |before, after| {
        let held = sizes(after.iter().copied());
        before
            .iter()
            .copied()
            .find(|&label| held[usize::from(label)] == 0)
    });
}

fn restore(before: &[u8], after: &mut [u8], first_lost: fn(&[u8], &[u8]) -> Option<u8>) {
    while let Some(lost) = first_lost(before, after) {
        let former = after.iter_mut().zip(before).filter(|x| *x.1 == lost);
        former.for_each(|(label, _)| *label = lost);
    }
}

/// The adjusted Rand index of two partitions of the same cells.
pub fn agreement(first: &[u8], second: &[u8]) -> f64 {
    let width = label_range(second);
    let mut table = vec![0; label_range(first) * width];
    for (&a, &b) in first.iter().zip(second) {
        table[usize::from(a) * width + usize::from(b)] += 1;
    }
    let pairs = |sizes: &[usize]| {
        sizes
            .iter()
            .map(|n| (n * n.saturating_sub(1)) as f64)
            .sum::<f64>()
    };
    let [rows, columns] = [first, second].map(|x| pairs(&sizes(x.iter().copied())));
    let (both, either) = (pairs(&table), 0.5 * (rows + columns));
    if both == either {
        return 1.0;
    }
    let chance = rows * columns / pairs(&[first.len()]);
    (both - chance) / (either - chance)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::metrics::Contingency;

    #[test]
    fn agreement_is_the_adjusted_rand_index_of_the_general_table() {
        let mut rng = crate::random::stream(1, 0);
        let first: Vec<u8> = (0..300).map(|_| rng.random_range(0..5)).collect();
        let second: Vec<u8> = first
            .iter()
            .map(|x| x / 2 + rng.random_range(0..2))
            .collect();
        let wide = |labels: &[u8]| labels.iter().map(|&x| u32::from(x)).collect::<Vec<_>>();
        let expected = Contingency::new(&wide(&first), &wide(&second))
            .unwrap()
            .ari();
        assert!((agreement(&first, &second) - expected).abs() < 1e-12);
        assert_eq!(agreement(&[0; 9], &[3; 9]), 1.0);
    }
}
