//! Partitions, held as one byte for each cell.

/// A label takes one byte, and one value is kept for the domain that a cell may open.
pub const MAX_DOMAINS: usize = 255;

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

/// A label that has fewer than half as many cells `after` as `before`.
pub fn first_dwindled(before: &[u8], after: &[u8]) -> Option<u8> {
    let [before, after] = [before, after].map(|labels| sizes(labels.iter().copied()));
    (0..=u8::MAX).find(|&label| 2 * after[usize::from(label)] < before[usize::from(label)])
}
