//! Traces the lines between instances, and the rim of the tissue.

use delaunator::{EMPTY, next_halfedge, prev_halfedge};
use rayon::prelude::*;

use super::mesh::{Fill, Mesh};
use super::{Point, between, products};

/// Rounds of averaging along a line that has a point on each edge that it crosses: about a cell's
/// spacing to either side. Unsmoothed, a line zigzags from cell to cell, and is a fifth too long.
const ROUNDS: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Beyond {
    Instance(u32),
    Hole,
    Outside,
}

/// A stretch with one instance on one side, and one thing on the other. A ring ends where it starts.
#[derive(Debug, Clone)]
pub struct Line {
    pub owner: u32,
    pub beyond: Beyond,
    pub points: Vec<Point>,
}

impl Line {
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|x| between(x[0], x[1])).sum()
    }

    pub fn other(&self) -> Option<u32> {
        match self.beyond {
            Beyond::Instance(other) => Some(other),
            _ => None,
        }
    }

    pub fn owners(&self) -> impl Iterator<Item = u32> + use<> {
        std::iter::once(self.owner).chain(self.other())
    }
}

pub fn trace(mesh: &Mesh, owners: &[u32]) -> Vec<Line> {
    let (mut borders, rim) = rayon::join(|| borders(mesh, owners), || rim(mesh, owners));
    (borders.par_iter_mut()).for_each(|line| smooth(&mut line.points, ROUNDS));
    [borders, rim].concat()
}

/// They run through the middles of the edges that join different instances, and meet in the centres
/// of triangles that have three.
fn borders(mesh: &Mesh, owners: &[u32]) -> Vec<Line> {
    let twins = &mesh.twins;
    let across = |edge: usize| mesh.ends(edge).map(|cell| owners[cell]);
    let centre = |edge: usize| {
        let [middle, apex] = [middle(mesh, edge), mesh.apex(edge)];
        [0, 1].map(|axis| (2.0 * middle[axis] + apex[axis]) / 3.0)
    };
    // The other side by which a line crosses this side's triangle.
    let exit = |edge: usize| {
        let [a, b] = across(edge);
        [next_halfedge(edge), prev_halfedge(edge)]
            .into_iter()
            .find(|&x| across(x) == [b, a])
    };
    let crossing = |edge: usize| match mesh.is_rim(edge) {
        true => past_rim(mesh, edge),
        false => middle(mesh, edge),
    };

    // A line enters triangles by sides that run from the lower instance to the higher. Lines with a
    // start are traced first, which leaves the rings.
    let rises = |&edge: &usize| across(edge)[0] < across(edge)[1] && mesh.is_solid(edge);
    let entries = Vec::from_iter((0..mesh.edges()).filter(rises));
    let starts = |&&edge: &&usize| mesh.is_rim(edge) || exit(twins[edge]).is_none();
    let (mut traced, mut lines) = (vec![false; mesh.edges()], Vec::new());
    for &first in entries.iter().filter(starts).chain(&entries) {
        if traced[first] {
            continue;
        }
        let junction = starts(&&first) && !mesh.is_rim(first);
        let mut points = Vec::from_iter(junction.then(|| centre(twins[first])));
        points.push(crossing(first));
        let mut edge = first;
        while mesh.is_solid(edge) && !std::mem::replace(&mut traced[edge], true) {
            points.push(exit(edge).map_or(centre(edge), crossing));
            edge = exit(edge).map_or(EMPTY, |side| twins[side]);
        }
        if exit(first).is_some() || mesh.touches(first) {
            let [owner, other] = across(first);
            let beyond = Beyond::Instance(other);
            lines.push(Line {
                owner,
                beyond,
                points,
            });
        }
    }
    lines
}

fn rim(mesh: &Mesh, owners: &[u32]) -> Vec<Line> {
    let (mut traced, mut lines) = (vec![false; mesh.edges()], Vec::<Line>::new());
    for first in (0..mesh.edges()).filter(|&edge| mesh.is_rim(edge)) {
        let (mut edge, mut ring) = (first, Vec::new());
        while !std::mem::replace(&mut traced[edge], true) {
            ring.push(edge);
            edge = next_halfedge(edge);
            while !mesh.is_rim(edge) {
                edge = next_halfedge(mesh.twins[edge]);
            }
        }
        let closed = ring.iter().chain(ring.first());
        let mut points = Vec::from_iter(closed.map(|&edge| past_rim(mesh, edge)));
        // Its points are twice as far apart as a border's.
        smooth(&mut points, ROUNDS / 4);
        let mut last = None;
        for (&edge, step) in ring.iter().zip(points.windows(2)) {
            let owner = owners[mesh.ends(edge)[1]];
            let beyond = match mesh.fill(mesh.twins[edge]) {
                Fill::Hole => Beyond::Hole,
                _ => Beyond::Outside,
            };
            match lines.last_mut().filter(|_| last == Some((owner, beyond))) {
                Some(line) => line.points.push(step[1]),
                None => lines.push(Line {
                    owner,
                    beyond,
                    points: step.to_vec(),
                }),
            }
            last = Some((owner, beyond));
        }
    }
    lines
}

fn middle(mesh: &Mesh, edge: usize) -> Point {
    let [a, b] = mesh.ends(edge).map(|cell| mesh.cells[cell]);
    [(a[0] + b[0]) / 2.0, (a[1] + b[1]) / 2.0]
}

/// Half a spacing outside the middle of an edge of the rim.
fn past_rim(mesh: &Mesh, edge: usize) -> Point {
    let [a, b] = mesh.ends(edge).map(|cell| mesh.cells[cell]);
    let spacing: f64 = mesh
        .ends(edge)
        .iter()
        .map(|&cell| mesh.spacing[cell] / 2.0)
        .sum();
    let step = (0.5 * spacing / between(a, b)).copysign(products(a, b, mesh.apex(edge))[1]);
    let [x, y] = middle(mesh, edge);
    [x + step * (b[1] - a[1]), y - step * (b[0] - a[0])]
}

/// The ends of an open line stay. What averaging takes from a curve is averaged too and put back,
/// so that a ring does not shrink; and a small one gets fewer rounds.
fn smooth(points: &mut [Point], rounds: usize) {
    let count = points.len();
    if count < 3 {
        return;
    }
    let closed = points[0] == points[count - 1];
    let rounds = if closed {
        rounds.min(count * count / 100)
    } else {
        rounds
    };
    let averaged = |mut values: Vec<f64>| {
        for _ in 0..rounds {
            let before = values.clone();
            for (value, x) in values[1..].iter_mut().zip(before.windows(3)) {
                *value = (x[0] + 2.0 * x[1] + x[2]) / 4.0;
            }
            if closed {
                values[0] = (before[count - 2] + 2.0 * before[0] + before[1]) / 4.0;
                values[count - 1] = values[0];
            }
        }
        values
    };
    for axis in 0..2 {
        let once = averaged(points.iter().map(|point| point[axis]).collect());
        let lost = averaged(points.iter().zip(&once).map(|(x, y)| x[axis] - y).collect());
        for (at, point) in points.iter_mut().enumerate() {
            point[axis] = once[at] + lost[at];
        }
    }
}
