//! Encloses the cells of each label in polygons with holes.
//!
//! Blank points are set around the tissue and in its gaps, and all points are triangulated. A ring
//! crosses every edge that leaves its label. No two rings of a label then meet, and each cell lies
//! strictly inside its own, so the polygons are valid whatever the labels are.

use std::collections::{BTreeMap, HashSet};

use delaunator::{Point, next_halfedge, prev_halfedge, triangulate};

use super::components::components;
use super::rows::Rows;

/// The blanks lie this many tiles from the nearest cell, so narrower gaps are closed.
const MARGIN: usize = 3;

/// A connected part of a label. The outer ring is first and runs anticlockwise, the holes
/// clockwise. Each ends where it starts.
#[derive(Debug, Clone, PartialEq)]
pub struct Region {
    pub label: u32,
    pub rings: Vec<Vec<[f64; 2]>>,
}

/// `pitch` is the usual distance between cells. Cells without a label are left outside.
pub fn regions(cells: &[[f64; 2]], labels: &[Option<u32>], pitch: f64) -> Vec<Region> {
    let places = [cells, &blanks(cells, pitch)].concat();
    let mesh = triangulate(&Vec::from_iter(places.iter().map(|&[x, y]| Point { x, y })));
    let ends = |edge: usize| [edge, next_halfedge(edge)].map(|edge| mesh.triangles[edge]);
    let label = |point: usize| labels.get(point).copied().flatten();
    let crossing = |edge: usize| {
        let [cell, other] = ends(edge);
        let [from, to] = [places[cell.min(other)], places[cell.max(other)]];
        let share = match cell.max(other) < cells.len() {
            true => 0.5,
            false => 0.7 * pitch / (to[0] - from[0]).hypot(to[1] - from[1]),
        };
        [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
    };

    let edges = || (0..mesh.triangles.len()).map(ends);
    let leaves = |[from, to]: [usize; 2]| label(from).is_some() && label(from) != label(to);
    let mut leaving = Vec::from_iter(edges().map(leaves));
    let within = edges().filter(|&[from, to]| label(from) == label(to));
    let within = Rows::from_pairs(places.len(), within.map(|[a, b]| (a as u32, b as u32)));
    let roots = components(places.len(), |point| within.row(point).iter().copied());

    let mut parts: BTreeMap<(u32, u32), Vec<Vec<[f64; 2]>>> = BTreeMap::new();
    for first in 0..leaving.len() {
        let (mut edge, mut ring) = (first, Vec::new());
        while std::mem::take(&mut leaving[edge]) {
            let sides = [edge, next_halfedge(edge), prev_halfedge(edge)];
            let [own, second, third] = sides.map(|side| label(mesh.triangles[side]));
            ring.push(crossing(edge));
            if third != own && third != second {
                let around = sides.map(crossing);
                ring.push([0, 1].map(|axis| around.iter().map(|at| at[axis]).sum::<f64>() / 3.0));
            }
            edge = mesh.halfedges[sides[if third == own { 1 } else { 2 }]];
        }
        let cell = mesh.triangles[first];
        if let (Some(label), Some(&start)) = (label(cell), ring.first()) {
            ring.push(start);
            // The triangles run clockwise.
            ring.reverse();
            parts.entry((label, roots[cell])).or_default().push(ring);
        }
    }
    let region = |((label, _), mut rings): ((u32, u32), Vec<Vec<[f64; 2]>>)| {
        rings.sort_by_cached_key(|ring| area(ring) < 0.0);
        Region { label, rings }
    };
    parts.into_iter().map(region).collect()
}

/// The centres of the tiles that border the tissue, once that has grown by the margin.
fn blanks(cells: &[[f64; 2]], pitch: f64) -> Vec<[f64; 2]> {
    let tile = |cell: &[f64; 2]| cell.map(|position| (position / pitch).floor() as i64);
    let mut covered = HashSet::new();
    let mut front = Vec::from_iter(cells.iter().map(tile).filter(|&at| covered.insert(at)));
    for _ in 0..MARGIN {
        let around = |&[x, y]: &[i64; 2]| (0..9).map(move |i| [x + i % 3 - 1, y + i / 3 - 1]);
        let reached = front.iter().flat_map(around);
        front = reached.filter(|&at| covered.insert(at)).collect();
    }
    let centre = |at: [i64; 2]| at.map(|step| (step as f64 + 0.5) * pitch);
    front.into_iter().map(centre).collect()
}

/// Positive for a ring that runs anticlockwise.
fn area(ring: &[[f64; 2]]) -> f64 {
    let offset = |at: [f64; 2]| [at[0] - ring[0][0], at[1] - ring[0][1]];
    let swept = |pair: &[[f64; 2]]| {
        let [from, to] = [offset(pair[0]), offset(pair[1])];
        from[0] * to[1] - from[1] * to[0]
    };
    ring.windows(2).map(swept).sum::<f64>() / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_island_fills_the_hole_around_it_and_a_wide_gap_stays_empty() {
        let grid = (0..900).map(|i| [f64::from(i % 30), f64::from(i / 30)]);
        let cells = Vec::from_iter(grid.filter(|[x, y]| (x - 20.0).hypot(y - 20.0) > 6.0));
        let inner = |[x, y]: &[f64; 2]| Some(u32::from((x - 6.0).hypot(y - 6.0) < 3.0));
        let found = regions(&cells, &Vec::from_iter(cells.iter().map(inner)), 1.0);
        let areas = |region: &Region| Vec::from_iter(region.rings.iter().map(|ring| area(ring)));
        let [outer, island] = [areas(&found[0]), areas(&found[1])];
        assert_eq!((found.len(), outer.len(), island.len()), (2, 3, 1));
        assert!((outer[0] - 900.0).abs() < 30.0);
        assert!(outer.iter().any(|hole| (hole + island[0]).abs() < 1e-9));
        assert!(outer.iter().any(|hole| (hole + 113.0).abs() < 20.0));
    }
}
