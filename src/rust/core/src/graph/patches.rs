//! Samples of a tissue in connected patches, in which cells keep most of their neighbours.

use rand::RngExt;

use super::Graph;
use crate::random::Stream;

/// How many cells a sample takes from each group.
#[derive(Debug, Clone, Copy)]
pub struct Quota {
    pub share: f64,
    /// But this many, if the group has them.
    pub least: f64,
}

/// The cells that patches have taken so far.
pub struct Patches<'a> {
    graph: &'a Graph,
    size: usize,
    taken: Vec<bool>,
    /// Between the calls of [`Self::grow`], true only in the pieces of tissue that have run out.
    seen: Vec<bool>,
}

impl<'a> Patches<'a> {
    /// No patches yet. Each will have `size` cells.
    pub fn new(graph: &'a Graph, size: usize) -> Self {
        Self {
            graph,
            size,
            taken: vec![false; graph.len()],
            seen: vec![false; graph.len()],
        }
    }

    /// Takes the free cells that are the fewest steps from `seed`. They fall short of a patch only
    /// if its piece of tissue has no more.
    pub fn grow(&mut self, seed: u32) -> Vec<u32> {
        let (mut reached, mut next, mut patch) = (vec![seed], 0, Vec::new());
        if std::mem::replace(&mut self.seen[seed as usize], true) {
            return patch;
        }
        while next < reached.len() && patch.len() < self.size {
            let cell = reached[next];
            if !std::mem::replace(&mut self.taken[cell as usize], true) {
                patch.push(cell);
            }
            let around = self.graph.neighbours(cell as usize).iter();
            reached.extend(
                around.filter(|&&other| !std::mem::replace(&mut self.seen[other as usize], true)),
            );
            next += 1;
        }
        for cell in reached {
            self.seen[cell as usize] = patch.len() < self.size;
        }
        patch
    }

    /// Adds patches at random until each group of each grouping has its `quota`. A grouping
    /// numbers every cell's group from 0.
    ///
    /// The centres are the first of one sequence, so samples from one stream share many.
    pub fn scatter(&mut self, groupings: &[&[u32]], quota: Quota, rng: &mut Stream) {
        let mut lacking = Vec::from_iter(groupings.iter().map(|x| self.take_whole(x, quota)));
        let mut total: usize = lacking.iter().flatten().sum();
        let mut order = Vec::from_iter(0..self.graph.len() as u32);
        for turn in 0..order.len() {
            if total == 0 {
                break;
            }
            let drawn = rng.random_range(turn..order.len());
            order.swap(turn, drawn);
            let seed = order[turn] as usize;
            let mut own = groupings.iter().zip(&lacking);
            if self.taken[seed] || own.all(|(groups, left)| left[groups[seed] as usize] == 0) {
                continue;
            }
            for cell in self.grow(seed as u32) {
                for (groups, left) in groupings.iter().zip(&mut lacking) {
                    let left = &mut left[groups[cell as usize] as usize];
                    total -= usize::from(*left > 0);
                    *left = left.saturating_sub(1);
                }
            }
        }
    }

    pub fn holds(&self, cell: u32) -> bool {
        self.taken[cell as usize]
    }

    /// In increasing order.
    pub fn cells(&self) -> Vec<usize> {
        (0..self.taken.len()).filter(|&x| self.taken[x]).collect()
    }

    /// Takes the groups that are wanted whole, and gives the number of cells that each other lacks.
    fn take_whole(&mut self, groups: &[u32], quota: Quota) -> Vec<usize> {
        let mut sizes = vec![0; groups.iter().max().map_or(0, |&last| last as usize + 1)];
        groups.iter().for_each(|&group| sizes[group as usize] += 1);
        let wanted = |&size: &usize| (quota.share * size as f64).max(quota.least).ceil() as usize;
        let lacking = sizes.iter().map(|size| match wanted(size) {
            cells if cells < *size => cells.max(1),
            _ => 0,
        });
        let lacking = Vec::from_iter(lacking);
        for (taken, &group) in self.taken.iter_mut().zip(groups) {
            *taken |= lacking[group as usize] == 0;
        }
        lacking
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::stream;

    const SIDE: u32 = 100;

    fn grid() -> Graph {
        let across = (0..SIDE * SIDE).filter(|x| x % SIDE > 0);
        let down = (SIDE..SIDE * SIDE).map(|x| (x - SIDE, x));
        let edges = Vec::from_iter(across.map(|x| (x - 1, x)).chain(down));
        Graph::from_edges((SIDE * SIDE) as usize, &edges)
    }

    #[test]
    fn a_seed_within_a_patch_takes_the_ring_around_it() {
        let (graph, centre) = (grid(), 50 * SIDE + 50);
        let steps = |cell: &u32| (cell % SIDE).abs_diff(50) + (cell / SIDE).abs_diff(50);
        let mut patches = Patches::new(&graph, 13);
        let [first, second] = [(); 2].map(|()| patches.grow(centre));
        assert_eq!([first.len(), second.len()], [13, 13]);
        assert!(first.iter().all(|x| steps(x) <= 2));
        assert_eq!(second.iter().filter(|x| steps(x) == 3).count(), 12);
    }

    #[test]
    fn a_piece_that_has_run_out_gives_no_more_and_spares_the_others() {
        let graph = Graph::from_edges(6, &[(0, 1), (1, 2), (3, 4), (4, 5)]);
        let mut patches = Patches::new(&graph, 2);
        let found = [0, 0, 1, 5].map(|seed| patches.grow(seed));
        assert_eq!(found, [vec![0, 1], vec![2], vec![], vec![5, 4]]);
    }

    #[test]
    fn every_group_gets_its_quota_and_less_than_a_patch_more_than_it_lacks() {
        let graph = grid();
        let rows = Vec::from_iter((0..SIDE * SIDE).map(|x| u32::from(x >= SIDE)));
        let sprinkled = Vec::from_iter((0..SIDE * SIDE).map(|x| u32::from(x % 31 == 0)));
        let sample = |groupings: &[&[u32]], share, least| {
            let mut patches = Patches::new(&graph, 40);
            patches.scatter(groupings, Quota { share, least }, &mut stream(0, 0));
            patches.cells()
        };
        for (share, wanted) in [(0.0, 120), (1.0 / 3.0, 3300), (0.9, 8910)] {
            let cells = sample(&[&rows], share, 120.0);
            assert!(cells[..100].iter().copied().eq(0..100));
            assert!((wanted..wanted + 40).contains(&(cells.len() - 100)));
        }
        let cells = sample(&[&rows, &sprinkled], 0.0, 120.0);
        assert!(cells.iter().filter(|&&x| sprinkled[x] == 1).count() >= 120);
    }

    #[test]
    fn patches_cover_a_grid_evenly() {
        let (graph, one) = (grid(), vec![0; (SIDE * SIDE) as usize]);
        let mut covered = [0; 4];
        for index in 0..50 {
            let mut patches = Patches::new(&graph, 25);
            let (share, least) = (0.1, 0.0);
            patches.scatter(&[&one], Quota { share, least }, &mut stream(0, index));
            for cell in patches.cells() {
                covered[cell % 100 / 50 + 2 * (cell / 5000)] += 1;
            }
        }
        assert!(covered.iter().all(|cells| (11_000..14_000).contains(cells)));
    }
}
