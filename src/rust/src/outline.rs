//! Gives R the polygons around the domains.

use baysc_core::error::ensure;
use baysc_core::graph::{Region, regions};
use extendr_api::prelude::*;

use crate::bridge;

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
    fn rust_regions;
}
