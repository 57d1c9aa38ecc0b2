//! Triangulates the cells, and tells the triangles of tissue from those that span a gap.

use std::collections::HashMap;
use std::f64::consts::TAU;

use delaunator::{EMPTY, next_halfedge, prev_halfedge, triangulate};
use rayon::prelude::*;

use super::{Point, between, products};
use crate::graph::paired_components;
use crate::quantile::{median, quantile};
use crate::spread::spread;

/// A triangle spans a gap if the empty circle around it is this many times as wide as is usual
/// nearby. Of evenly scattered cells' triangles 1% do, and on a lattice those of a missing row.
const GAP: f64 = 2.0;
const LATTICE_GAP: f64 = 1.5;
/// A gap of fewer triangles is a missing cell or two, and counts as tissue.
const LEAST_HOLE: usize = 10;
/// Cells further apart than this many times the usual are debris, not sparse tissue.
const SPARSEST: f64 = 5.0;
const SAMPLED: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Fill {
    Tissue,
    Hole,
    Outside,
}

/// An *edge* is one side of one triangle, in the order of delaunator's half-edges.
pub struct Mesh<'a> {
    pub cells: &'a [Point],
    corners: Vec<usize>,
    pub twins: Vec<usize>,
    fills: Vec<Fill>,
    /// The side of the square that a cell there has to itself.
    pub spacing: Vec<f64>,
}

impl<'a> Mesh<'a> {
    pub fn new(cells: &'a [Point]) -> Self {
        let points = Vec::from_iter(cells.iter().map(|&[x, y]| delaunator::Point { x, y }));
        let found = triangulate(&points);
        let mut mesh = Self {
            cells,
            corners: found.triangles,
            twins: found.halfedges,
            fills: Vec::new(),
            spacing: Vec::new(),
        };
        let radii: Vec<f64> = mesh.triangles().map(|x| mesh.circumradius(x)).collect();
        mesh.spacing = mesh.local_scale(&radii);
        mesh.fills = mesh.classify(&radii);

        let solid = spread(radii.len(), SAMPLED).filter(|x| mesh.is_solid(3 * x));
        let (area, squares) = solid.fold((0.0, f64::MIN_POSITIVE), |(area, squares), x| {
            let scale = mesh.triangle(x).map(|cell| mesh.spacing[cell]);
            (area + mesh.area(x), squares + scale[0] * scale[1])
        });
        // There are two triangles to a cell.
        let factor = (2.0 * area / squares).sqrt();
        mesh.spacing.iter_mut().for_each(|x| *x *= factor);
        mesh
    }

    pub fn edges(&self) -> usize {
        self.corners.len()
    }

    pub fn ends(&self, edge: usize) -> [usize; 2] {
        [edge, next_halfedge(edge)].map(|edge| self.corners[edge])
    }

    /// The corner that faces an edge.
    pub fn apex(&self, edge: usize) -> Point {
        self.cells[self.corners[prev_halfedge(edge)]]
    }

    pub fn fill(&self, edge: usize) -> Fill {
        self.fills.get(edge / 3).copied().unwrap_or(Fill::Outside)
    }

    pub fn is_solid(&self, edge: usize) -> bool {
        self.fill(edge) == Fill::Tissue
    }

    pub fn is_rim(&self, edge: usize) -> bool {
        self.is_solid(edge) && !self.is_solid(self.twins[edge])
    }

    /// Whether a solid edge's cells share more than a point. Those across a square's diagonal do not.
    pub fn touches(&self, edge: usize) -> bool {
        let [a, b] = self.ends(edge).map(|cell| self.cells[cell]);
        let cotangent = |edge: usize| {
            let [dot, cross] = products(self.apex(edge), a, b);
            dot / cross.abs()
        };
        self.is_rim(edge) || cotangent(edge) + cotangent(self.twins[edge]) > 1e-6
    }

    /// A third of each of its triangles. At the rim, the tissue goes on for half a spacing.
    pub fn cell_areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.cells.len()];
        let mut open = vec![0.0; self.cells.len()];
        for edge in (0..self.edges()).filter(|&edge| self.is_rim(edge)) {
            open[self.corners[edge]] = TAU;
        }
        for triangle in (0..self.fills.len()).filter(|x| self.is_solid(3 * x)) {
            let third = self.area(triangle) / 3.0;
            for edge in 3 * triangle..3 * triangle + 3 {
                let [cell, next] = self.ends(edge);
                areas[cell] += third;
                if open[cell] > 0.0 {
                    let [dot, cross] =
                        products(self.cells[cell], self.cells[next], self.apex(edge));
                    open[cell] -= cross.abs().atan2(dot);
                }
            }
        }
        let beyond = open
            .iter()
            .zip(&self.spacing)
            .map(|(x, side)| x / TAU * side * side);
        areas.iter().zip(beyond).map(|(a, b)| a + b).collect()
    }

    /// Each cell that was left out for repeating a position, and the one that stands there.
    pub fn repeats(&self) -> Vec<[usize; 2]> {
        let mut meshed = vec![false; self.cells.len()];
        self.corners.iter().for_each(|&cell| meshed[cell] = true);
        let key = |cell: usize| self.cells[cell].map(|x| (x + 0.0).to_bits());
        let left = Vec::from_iter((0..meshed.len()).filter(|&cell| !meshed[cell]));
        let mut standing: HashMap<_, _> = left.iter().map(|&cell| (key(cell), cell)).collect();
        for cell in (0..meshed.len()).filter(|&cell| meshed[cell] && !left.is_empty()) {
            standing.entry(key(cell)).and_modify(|other| *other = cell);
        }
        left.iter()
            .map(|&cell| [cell, standing[&key(cell)]])
            .collect()
    }

    fn triangles(&self) -> impl IndexedParallelIterator<Item = usize> + use<> {
        (0..self.edges() / 3).into_par_iter().with_min_len(SAMPLED)
    }

    fn triangle(&self, triangle: usize) -> [usize; 3] {
        [0, 1, 2].map(|corner| self.corners[3 * triangle + corner])
    }

    fn area(&self, triangle: usize) -> f64 {
        let [a, b, c] = self.triangle(triangle).map(|cell| self.cells[cell]);
        products(a, b, c)[1].abs() / 2.0
    }

    fn circumradius(&self, triangle: usize) -> f64 {
        let [a, b, c] = self.triangle(triangle).map(|cell| self.cells[cell]);
        between(a, b) * between(b, c) * between(c, a) / (4.0 * self.area(triangle))
    }

    /// The least of each cell's `radii`, which a gap beside it leaves alone, averaged with its
    /// neighbours'. Stroma is sparser than tumour, and no gap for that.
    fn local_scale(&self, radii: &[f64]) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; self.cells.len()];
        let mut counts = vec![0.0_f32; least.len()];
        for (edge, &cell) in self.corners.iter().enumerate() {
            least[cell] = least[cell].min(radii[edge / 3]);
            counts[cell] += 3.0;
        }
        let some = spread(least.len(), SAMPLED).map(|cell| least[cell]);
        let usual = median(some.filter(|x| x.is_finite()));
        let mut logs = Vec::from_iter(
            least
                .iter()
                .map(|x| ((x / usual).min(SPARSEST) as f32).ln()),
        );
        for _ in 0..3 {
            let mut sums = vec![0.0; logs.len()];
            for corners in self.corners.chunks_exact(3) {
                let sum: f32 = corners.iter().map(|&cell| logs[cell]).sum();
                corners.iter().for_each(|&cell| sums[cell] += sum);
            }
            logs = sums
                .iter()
                .zip(&counts)
                .map(|(x, n)| x / n.max(1.0))
                .collect();
        }
        logs.iter().map(|x| usual * f64::from(x.exp())).collect()
    }

    fn classify(&self, radii: &[f64]) -> Vec<Fill> {
        let width = |triangle: usize| {
            let [a, b, c] = self.triangle(triangle).map(|cell| self.spacing[cell]);
            radii[triangle] / a.max(b).max(c)
        };
        let quartile = |share| quantile(spread(radii.len(), SAMPLED).map(width), share);
        let regular = quartile(0.75) < 1.1 * quartile(0.25);
        let limit = quartile(0.5) * if regular { LATTICE_GAP } else { GAP };
        let wide: Vec<bool> = self.triangles().map(|x| width(x) > limit).collect();
        let gaps = paired_components(wide.len(), self.edges(), |edge| {
            let pair = [edge / 3, self.twins[edge] / 3];
            pair.iter()
                .all(|&x| wide.get(x) == Some(&true))
                .then_some(pair)
        });
        let (mut sizes, mut fills) = (vec![0; wide.len()], vec![Fill::Tissue; wide.len()]);
        for triangle in (0..wide.len()).filter(|&x| wide[x]) {
            let gap = gaps[triangle] as usize;
            sizes[gap] += 1;
            if self.twins[3 * triangle..][..3].contains(&EMPTY) {
                fills[gap] = Fill::Outside;
            } else if sizes[gap] >= LEAST_HOLE && fills[gap] == Fill::Tissue {
                fills[gap] = Fill::Hole;
            }
        }
        gaps.iter().map(|&gap| fills[gap as usize]).collect()
    }
}
