//! The distinct positions of a set of cells, and searches among them.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::rows::Rows;
use super::tree::{Tree, range};

/// Distances within this ratio of each other count as equal. It absorbs the rounding of a
/// rotation, or of an offset a billion times the spacing.
pub(super) const TIE: f64 = 1.0 + 1e-6;

/// Typical distances are measured on at most this many cells.
const PROBES: usize = 256;

/// Cells at one position share a site. Sites follow a space-filling curve, so that consecutive
/// searches touch the same memory; no result may depend on that order.
pub(super) struct Sites<const D: usize> {
    pub points: Vec<[f64; D]>,
    /// The cells at each site, in increasing order.
    pub cells: Rows,
    /// The sites of an evenly spread choice of cells.
    pub probes: Vec<usize>,
    pub tree: Tree<D>,
    spacing: OnceLock<f64>,
}

impl<const D: usize> Sites<D> {
    /// `cells` is increasing and not empty.
    pub fn new(cells: &[u32], position: impl Fn(u32) -> [f64; D] + Sync) -> Self {
        let positions: Vec<_> = cells.par_iter().map(|&cell| position(cell)).collect();
        let order = curve_order(&positions);
        let place = |rank: usize| positions[order[rank].1 as usize];
        let opens =
            |&rank: &usize| rank == 0 || rank == order.len() || place(rank) != place(rank - 1);
        let offsets: Vec<usize> = (0..order.len() + 1).into_par_iter().filter(opens).collect();
        let firsts = offsets[..offsets.len() - 1].par_iter();
        let points: Vec<_> = firsts.map(|&rank| place(rank)).collect();
        let values = order.par_iter().map(|&(_, i)| cells[i as usize]).collect();
        let tree = Tree::new(&points);
        let site = |cell: usize| {
            let mut found = Vec::new();
            tree.within(&positions[cell], 0.0, &mut found);
            found[0].0 as usize
        };
        Self {
            probes: spread(cells.len()).map(site).collect(),
            cells: Rows { offsets, values },
            points,
            tree,
            spacing: OnceLock::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The vector from one site to another.
    pub fn step(&self, from: usize, to: u32) -> [f64; D] {
        std::array::from_fn(|axis| self.points[to as usize][axis] - self.points[from][axis])
    }

    /// The typical distance to the nearest other site.
    pub fn spacing(&self) -> f64 {
        *self.spacing.get_or_init(|| self.typical_distance(1))
    }

    /// The median distance from a cell to the `rank`th nearest other site; 0 without one.
    pub fn typical_distance(&self, rank: usize) -> f64 {
        let reach = |&site: &usize| self.tree.squared_reach(&self.points[site], rank + 1);
        let mut squares: Vec<_> = self.probes.iter().map(reach).collect();
        squares.sort_unstable_by(f64::total_cmp);
        squares[squares.len() / 2].sqrt()
    }
}

/// Up to [`PROBES`] indices below `n`. Golden-ratio steps do not lock on to a lattice's rows.
fn spread(n: usize) -> impl Iterator<Item = usize> {
    (0..n.min(PROBES)).map(move |i| {
        if n <= PROBES {
            i
        } else {
            ((i as f64 * 0.618_033_988_749_895).fract() * n as f64) as usize
        }
    })
}

/// Keys and indices along a Z-order curve in the first two axes, with equal points adjacent.
fn curve_order<const D: usize>(points: &[[f64; D]]) -> Vec<(u32, u32)> {
    let ranges = [0, 1].map(|axis| range(points.iter().map(|point| point[axis])));
    let interleaved = |point: &[f64; D], axis: usize| {
        let (low, high) = ranges[axis];
        let bits = u32::from(((point[axis] - low) / (high - low) * 65535.0) as u16);
        [
            (8, 0x00ff_00ff),
            (4, 0x0f0f_0f0f),
            (2, 0x3333_3333),
            (1, 0x5555_5555),
        ]
        .iter()
        .fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    let mut order: Vec<_> = points
        .par_iter()
        .enumerate()
        .map(|(i, point)| (interleaved(point, 0) | interleaved(point, 1) << 1, i as u32))
        .collect();
    let exact = |i: u32| (points[i as usize].map(f64::to_bits), i);
    order.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| exact(a.1).cmp(&exact(b.1))));
    order
}
