//! Traces the lines between labelled cells in the plane.

use delaunator::{EMPTY, Point, next_halfedge, prev_halfedge, triangulate};

/// A triangle spans a gap in the tissue if a side is this many times the median.
const GAP: f64 = 4.0;

/// A stretch of the border between two labels, the lower first. A ring ends where it starts.
#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    pub labels: [u8; 2],
    pub points: Vec<[f64; 2]>,
}

/// The lines run through the middles of the Delaunay edges that join different labels, and meet in
/// the centres of triangles that have three.
pub fn border_lines(x: &[f64], y: &[f64], labels: &[u8]) -> Vec<Line> {
    let points: Vec<Point> = x.iter().zip(y).map(|(&x, &y)| Point { x, y }).collect();
    let mesh = triangulate(&points);
    let (corners, twins) = (&mesh.triangles, &mesh.halfedges);
    if corners.is_empty() {
        return Vec::new();
    }
    let ends = |edge: usize| [corners[edge], corners[next_halfedge(edge)]];
    let length = |[a, b]: [usize; 2]| (x[a] - x[b]).hypot(y[a] - y[b]);
    let longest = GAP * crate::quantile::median((0..corners.len()).map(|edge| length(ends(edge))));
    let sides = |edge: usize| [edge, next_halfedge(edge), prev_halfedge(edge)];
    let solid = |edge: usize| {
        edge != EMPTY
            && sides(edge)
                .iter()
                .all(|&side| length(ends(side)) <= longest)
    };
    let across = |edge: usize| ends(edge).map(|cell| labels[cell]);
    let middle = |cells: &[usize]| {
        [x, y].map(|axis| cells.iter().map(|&cell| axis[cell]).sum::<f64>() / cells.len() as f64)
    };
    let centre = |edge: usize| middle(&sides(edge).map(|side| corners[side]));
    // The other side by which a line crosses this side's triangle.
    let exit = |edge: usize| {
        let [a, b] = across(edge);
        sides(edge).into_iter().find(|&side| across(side) == [b, a])
    };

    // A line enters triangles by sides that run from the lower label to the higher. Lines with a
    // start are traced first, which leaves the rings.
    let rises = |&edge: &usize| across(edge)[0] < across(edge)[1] && solid(edge);
    let entries: Vec<usize> = (0..corners.len()).filter(rises).collect();
    let starts = |&&edge: &&usize| !solid(twins[edge]) || exit(twins[edge]).is_none();
    let (mut traced, mut lines) = (vec![false; corners.len()], Vec::new());
    for &first in entries.iter().filter(starts).chain(&entries) {
        if traced[first] {
            continue;
        }
        let junction = starts(&&first) && solid(twins[first]);
        let mut points = Vec::from_iter(junction.then(|| centre(twins[first])));
        points.push(middle(&ends(first)));
        let mut edge = first;
        while solid(edge) && !std::mem::replace(&mut traced[edge], true) {
            points.push(exit(edge).map_or(centre(edge), |side| middle(&ends(side))));
            edge = exit(edge).map_or(EMPTY, |side| twins[side]);
        }
        lines.push(Line {
            labels: across(first),
            points,
        });
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_of(label: impl Fn(f64, f64) -> u8, shift: f64) -> Vec<Line> {
        let x: Vec<f64> = (0..144)
            .map(|i| f64::from(i % 12) + shift * f64::from(i % 12 / 6))
            .collect();
        let y: Vec<f64> = (0..144).map(|i| f64::from(i / 12)).collect();
        let labels: Vec<u8> = x.iter().zip(&y).map(|(&x, &y)| label(x, y)).collect();
        border_lines(&x, &y, &labels)
    }

    #[test]
    fn a_straight_border_is_one_line_unless_it_is_a_gap() {
        let lines = lines_of(|x, _| u8::from(x > 5.5), 0.0);
        assert_eq!((lines.len(), lines[0].points.len()), (1, 23));
        assert!(lines[0].points.iter().all(|point| point[0] == 5.5));
        assert!(lines_of(|x, _| u8::from(x > 5.5), 10.0).is_empty());
    }

    #[test]
    fn an_island_is_a_ring_and_three_lines_meet_in_a_point() {
        let lines = lines_of(|x, y| u8::from((x - 5.0).hypot(y - 5.0) < 3.0), 0.0);
        assert!(lines.len() == 1 && lines[0].points.first() == lines[0].points.last());
        let lines = lines_of(|x, y| u8::from(x > 5.5) * (1 + u8::from(y > 5.5)), 0.0);
        let ends = lines
            .iter()
            .flat_map(|line| [line.points[0], line.points[line.points.len() - 1]]);
        let central = ends.filter(|[x, y]| (x - 5.5).hypot(y - 5.5) < 0.5);
        assert_eq!((lines.len(), central.count()), (3, 3));
    }
}
