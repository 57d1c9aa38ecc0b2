//! A k-d tree that is built in place and in parallel, and searched without allocating.

use rayon::prelude::*;

/// A range this short is scanned, and one this long is divided on two threads.
const LEAF: usize = 16;
const PARALLEL: usize = 8192;

#[derive(Clone, Copy)]
struct Node<const D: usize> {
    point: [f64; D],
    index: u32,
    /// In the middle of a range: the axis along which it divides the rest.
    axis: u8,
}

pub(super) struct Tree<const D: usize> {
    nodes: Vec<Node<D>>,
}

impl<const D: usize> Tree<D> {
    pub fn new(points: &[[f64; D]]) -> Self {
        let node = |(index, &point)| Node {
            point,
            index: index as u32,
            axis: 0,
        };
        let numbered = points.par_iter().enumerate().with_min_len(PARALLEL);
        let mut nodes: Vec<_> = numbered.map(node).collect();
        divide(&mut nodes);
        Self { nodes }
    }

    /// Adds the index and the place of each point whose squared distance is at most `squared`.
    pub fn within(&self, centre: &[f64; D], squared: f64, found: &mut Vec<(u32, [f64; D])>) {
        search(&self.nodes, centre, squared, &mut |node, distance| {
            if distance <= squared {
                found.push((node.index, node.point));
            }
            squared
        });
    }

    /// The squared distance that takes in `count` points, or all if there are fewer.
    pub fn squared_reach(&self, centre: &[f64; D], count: usize) -> f64 {
        let mut nearest = vec![f64::INFINITY; count.clamp(1, self.nodes.len())];
        let last = nearest.len() - 1;
        search(&self.nodes, centre, f64::INFINITY, &mut |_, distance| {
            if distance < nearest[last] {
                let rank = nearest.partition_point(|&other| other <= distance);
                nearest.copy_within(rank..last, rank + 1);
                nearest[rank] = distance;
            }
            nearest[last]
        })
    }
}

/// The least and the greatest of `values`.
pub(super) fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), v| {
        (low.min(v), high.max(v))
    })
}

fn divide<const D: usize>(nodes: &mut [Node<D>]) {
    if nodes.len() <= LEAF {
        return;
    }
    let spread = |axis: usize| {
        let some = nodes.iter().step_by(nodes.len() / LEAF);
        let (low, high) = range(some.map(|node| node.point[axis]));
        high - low
    };
    let spreads: [f64; D] = std::array::from_fn(spread);
    let axis = (1..D).fold(0, |a, b| if spreads[b] > spreads[a] { b } else { a });
    let (below, middle, above) = nodes.select_nth_unstable_by(nodes.len() / 2, |a, b| {
        a.point[axis].total_cmp(&b.point[axis])
    });
    middle.axis = axis as u8;
    if below.len() < PARALLEL {
        divide(below);
        divide(above);
    } else {
        rayon::join(|| divide(below), || divide(above));
    }
}

/// Shows `visit` every node within the squared `reach`, and some others. It takes a node and its
/// squared distance, and returns the reach from then on.
fn search<const D: usize>(
    nodes: &[Node<D>],
    centre: &[f64; D],
    reach: f64,
    visit: &mut impl FnMut(&Node<D>, f64) -> f64,
) -> f64 {
    let distance = |node: &Node<D>| (0..D).map(|k| (node.point[k] - centre[k]).powi(2)).sum();
    if nodes.len() <= LEAF {
        return (nodes.iter()).fold(reach, |_, node| visit(node, distance(node)));
    }
    let half = nodes.len() / 2;
    let (middle, sides) = (&nodes[half], [&nodes[..half], &nodes[half + 1..]]);
    let beyond = centre[usize::from(middle.axis)] - middle.point[usize::from(middle.axis)];
    let near = usize::from(beyond > 0.0);
    let reach = search(sides[near], centre, reach, visit);
    if beyond * beyond > reach {
        return reach;
    }
    let reach = visit(middle, distance(middle));
    search(sides[1 - near], centre, reach, visit)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn searches_agree_with_a_scan_of_all_points_despite_ties() {
        let mut rng = crate::random::stream(1, 0);
        let mut point = || [0; 3].map(|_| f64::from(rng.random_range(0..40)));
        for size in [1, LEAF + 1, 500, 3 * PARALLEL] {
            let points = Vec::from_iter((0..size).map(|_| point()));
            let tree = Tree::new(&points);
            for count in [1, 2, 7, 60] {
                let centre = point();
                let distance = |at: &[f64; 3]| (0..3).map(|k| (at[k] - centre[k]).powi(2)).sum();
                let mut all: Vec<f64> = points.iter().map(distance).collect();
                all.sort_by(f64::total_cmp);
                let reach = all[count.min(size) - 1];
                assert_eq!(tree.squared_reach(&centre, count), reach);
                let mut found = Vec::new();
                tree.within(&centre, reach, &mut found);
                found.sort_by_key(|hit| hit.0);
                let inside = (0..)
                    .zip(points.clone())
                    .filter(|x| distance(&x.1) <= reach);
                assert_eq!(found, Vec::from_iter(inside));
            }
        }
    }
}
