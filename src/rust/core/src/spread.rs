//! Even samples, whose steps do not fall in with the rows of a lattice.

use crate::random::uniform_at;

/// The indices below `count`, or `most` of them: one from each of equal runs.
pub fn spread(count: usize, most: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let taken = count.min(most);
    (0..taken).map(move |run| {
        let [start, end] = [run, run + 1].map(|run| run * count / taken);
        start + (f64::from(uniform_at(0, run as u64)) * (end - start) as f64) as usize
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_takes_all_or_one_from_each_run() {
        assert!(spread(5, 9).eq(0..5));
        assert!(spread(1000, 100).map(|index| index / 10).eq(0..100));
        assert!((0..10).all(|place| spread(1000, 100).any(|index| index % 10 == place)));
    }
}
