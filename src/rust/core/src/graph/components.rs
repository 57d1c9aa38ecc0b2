//! Connected components, by a union-find that all threads share.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::rows::CHUNK;

/// For each of `n` nodes, the lowest that any chain of `links`, in either direction, leads to.
pub(super) fn components<I: IntoIterator<Item = u32>>(
    n: usize,
    links: impl Fn(usize) -> I + Sync,
) -> Vec<u32> {
    let nodes = || (0..n as u32).into_par_iter().with_min_len(CHUNK);
    let parents: Vec<AtomicU32> = nodes().map(AtomicU32::new).collect();
    nodes().for_each(|node| {
        let others = links(node as usize).into_iter();
        others.fold(node, |own, other| unite(&parents, own, other));
    });
    nodes().map(|node| root(&parents, node)).collect()
}

/// The same from `count` places, each of which may hold a `pair` of linked nodes.
pub fn paired_components(
    n: usize,
    count: usize,
    pair: impl Fn(usize) -> Option<[usize; 2]> + Sync + Send,
) -> Vec<u32> {
    let nodes = || (0..n as u32).into_par_iter().with_min_len(CHUNK);
    let parents: Vec<AtomicU32> = nodes().map(AtomicU32::new).collect();
    let pairs = (0..count)
        .into_par_iter()
        .with_min_len(CHUNK)
        .filter_map(pair);
    pairs.for_each(|[a, b]| _ = unite(&parents, a as u32, b as u32));
    nodes().map(|node| root(&parents, node)).collect()
}

/// A root only ever gets a lower parent, so the last is the lowest node in any order of the calls.
fn unite(parents: &[AtomicU32], mut a: u32, mut b: u32) -> u32 {
    loop {
        (a, b) = (root(parents, a), root(parents, b));
        let (low, high) = (a.min(b), a.max(b));
        if low == high {
            return low;
        }
        match parents[high as usize].compare_exchange(high, low, Relaxed, Relaxed) {
            Ok(_) => return low,
            Err(parent) => (a, b) = (low, parent),
        }
    }
}

fn root(parents: &[AtomicU32], mut node: u32) -> u32 {
    loop {
        let parent = parents[node as usize].load(Relaxed);
        let above = parents[parent as usize].load(Relaxed);
        if above == parent {
            return parent;
        }
        parents[node as usize].store(above, Relaxed);
        node = above;
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;

    #[test]
    fn many_threads_find_what_spreading_the_lowest_label_does() {
        let (n, mut rng) = (20 * CHUNK, stream(1, 0));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build();
        let pool = pool.unwrap();
        for share in [0.3, 0.55, 1.0] {
            let link = |_| rng.random_bool(share).then(|| rng.random_range(0..n));
            let links = Vec::from_iter((0..n).map(link));
            let (mut lowest, mut before) = (Vec::from_iter(0..n as u32), Vec::new());
            while lowest != before {
                before.clone_from(&lowest);
                for (a, b) in (0..n).filter_map(|a| Some((a, links[a]?))) {
                    [lowest[a], lowest[b]] = [lowest[a].min(lowest[b]); 2];
                }
            }
            let found = pool.install(|| components(n, |node| links[node].map(|x| x as u32)));
            assert_eq!(found, lowest);
        }
    }
}
