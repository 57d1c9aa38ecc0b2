//! Gives R the lines between domains, and the polygons around them.

use baysc_core::error::ensure;
use baysc_core::graph::{Line, Region, border_lines, regions};
use extendr_api::prelude::*;

use crate::bridge;
use crate::convert::as_labels;

/// The points of all lines, and for each line its two labels and its number of `points`.
#[extendr]
fn rust_border_lines(x: &[f64], y: &[f64], domain: &[i32]) -> List {
    bridge::respond(|| {
        ensure(
            x.len() == domain.len() && y.len() == domain.len(),
            "every cell needs a position",
        )?;
        let lines = border_lines(x, y, &as_labels(domain));
        let each = |of: fn(&Line) -> i32| Integers::from_values(lines.iter().map(of));
        let axis = |axis: usize| -> Vec<f64> {
            lines
                .iter()
                .flat_map(|line| &line.points)
                .map(|point| point[axis])
                .collect()
        };
        Ok(list!(
            x = axis(0),
            y = axis(1),
            from = each(|line| i32::from(line.labels[0]) + 1),
            to = each(|line| i32::from(line.labels[1]) + 1),
            points = each(|line| line.points.len() as i32)
        ))
    })
}

/// The `domain` of each polygon, and its `rings` as matrices. A `domain` below 1 is none.
#[extendr]
fn rust_regions(x: &[f64], y: &[f64], domain: &[i32], pitch: f64) -> List {
    bridge::respond(|| {
        ensure(
            x.len() == domain.len() && y.len() == domain.len(),
            "every cell needs a position",
        )?;
        let cells = Vec::from_iter(x.iter().zip(y).map(|(&x, &y)| [x, y]));
        let labels = Vec::from_iter(domain.iter().map(|&code| (code > 0).then_some(code as u32)));
        let found = bridge::compute(1, &Robj::from(()), |_| Ok(regions(&cells, &labels, pitch)))?;
        let rings =
            |region: &Region| {
                List::from_values(region.rings.iter().map(|ring| {
                    RMatrix::new_matrix(ring.len(), 2, |point, axis| ring[point][axis])
                }))
            };
        Ok(list!(
            domain = Integers::from_values(found.iter().map(|region| region.label as i32)),
            rings = List::from_values(found.iter().map(rings))
        ))
    })
}

extendr_module! {
    mod outline;
    fn rust_border_lines;
    fn rust_regions;
}
