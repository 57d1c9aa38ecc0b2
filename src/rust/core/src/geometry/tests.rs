use std::f64::consts::PI;

use super::*;

fn measured(keep: impl Fn(Point) -> bool, label: impl Fn(Point) -> u32) -> (Vec<Point>, Geometry) {
    let grid = (0..1600).map(|i| [f64::from(i % 40), f64::from(i / 40)]);
    let cells = Vec::from_iter(grid.filter(|&cell| keep(cell)));
    let labels = Vec::from_iter(cells.iter().map(|&cell| label(cell)));
    let geometry = Geometry::new(&cells, &labels, 10);
    (cells, geometry)
}

fn contacts(geometry: &Geometry) -> Vec<f64> {
    let shared = geometry.lines.iter().filter(|line| line.other().is_some());
    shared.map(Line::length).collect()
}

#[test]
fn a_straight_border_spans_the_tissue_unless_it_is_a_gap() {
    let side = |[x, _]: Point| 1 + u32::from(x > 9.5);
    let (_, whole) = measured(|_| true, side);
    assert!((contacts(&whole)[0] - 40.0).abs() < 1e-3 && contacts(&whole).len() == 1);
    assert!((whole.instances[0].area - 400.0).abs() < 0.5);
    assert!((whole.instances[0].elongation - 4.0).abs() < 0.01);
    assert!(contacts(&measured(|[x, _]| x != 10.0, side).1).is_empty());
}

#[test]
fn quadrants_do_not_touch_across_their_corner() {
    let (_, found) = measured(|_| true, |[x, y]| 1 + u32::from((x > 19.5) == (y > 19.5)));
    assert_eq!((found.instances.len(), contacts(&found).len()), (4, 4));
}

#[test]
fn specks_and_missing_cells_leave_a_disc_as_it_is() {
    let radius = |cell: Point| between(cell, [19.3, 20.1]);
    let speck = |[x, y]: Point| x % 7.0 == 0.0 && y % 7.0 == 0.0;
    let label = |cell| 1 + u32::from((radius(cell) < 12.0) != speck(cell));
    let (cells, found) = measured(|[x, y]| x % 9.0 != 4.0 || y % 9.0 != 4.0, label);
    let [around, disc] = &found.instances[..] else {
        panic!("{:?}", found.instances)
    };
    assert!(around.cut && !disc.cut);
    assert!((disc.area / (PI * 144.0) - 1.0).abs() < 0.02);
    assert!((disc.perimeter / (PI * 24.0) - 1.0).abs() < 0.03);
    for (&cell, distance) in cells.iter().zip(found.distances(&cells, 2).unwrap()) {
        assert!((distance - (radius(cell) - 12.0)).abs() < 1.0);
    }
    assert!(found.distances(&cells, 3).is_none());
}

#[test]
fn cells_on_a_line_or_a_point_have_no_area() {
    for step in [0.0, 1.0] {
        let cells = Vec::from_iter((0..30).map(|i| [step * f64::from(i), 0.0]));
        for count in [0, 1, 2, 30] {
            let found = Geometry::new(&cells[..count], &vec![1; count], 10);
            assert!(found.area == 0.0 && found.lines.is_empty());
        }
    }
}
