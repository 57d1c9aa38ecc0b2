//! Gives R the instances of the domains, the lines between them, and distances.

use baysc_core::error::ensure;
use baysc_core::geometry::{Geometry, Instance, Line, NONE};
use extendr_api::prelude::*;
use rayon::prelude::*;

use crate::bridge;

/// A list for each plane. The cells come a plane after another, and each has `sizes` of them. A
/// `domain` below 1 is none, and so is such a `target`, to which distances are measured.
#[extendr]
fn rust_geometry(
    x: &[f64],
    y: &[f64],
    domain: &[i32],
    sizes: &[i32],
    fewest: i32,
    target: i32,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let total = sizes.iter().sum::<i32>() as usize;
        ensure(
            [x.len(), y.len(), domain.len()] == [total; 3],
            "every cell needs a position",
        )?;
        let planes = Vec::from_iter(sizes.iter().scan(0, |end, &size| {
            *end += size as usize;
            Some(*end - size as usize..*end)
        }));
        let found: Vec<_> = bridge::compute(threads, &Robj::from(()), |control| {
            let measure = |plane: std::ops::Range<usize>| {
                control.check()?;
                let cells = Vec::from_iter(plane.clone().map(|cell| [x[cell], y[cell]]));
                let labels = Vec::from_iter(domain[plane].iter().map(|&x| x.max(0) as u32));
                let geometry = Geometry::new(&cells, &labels, fewest as usize);
                let distances = (target > 0).then(|| geometry.distances(&cells, target as u32));
                Ok((geometry, distances.flatten().unwrap_or_default()))
            };
            planes.into_par_iter().map(measure).collect()
        })?;
        Ok(List::from_values(found.into_iter().map(plane_to_r)))
    })
}

fn plane_to_r((geometry, distances): (Geometry, Vec<f64>)) -> List {
    let (instances, lines) = (&geometry.instances, &geometry.lines);
    let each = |of: fn(&Instance) -> f64| Vec::from_iter(instances.iter().map(of));
    let side = |of: fn(&Line) -> u32| {
        Vec::from_iter(lines.iter().map(|line| geometry.label(of(line)) as i32))
    };
    let points = || lines.iter().flat_map(|line| &line.points);
    list!(
        area = geometry.area,
        owner = Vec::from_iter(geometry.owners.iter().map(|&x| x as i32)),
        distance = distances,
        instances = list!(
            domain = Vec::from_iter(instances.iter().map(|x| x.label as i32)),
            area = each(|x| x.area),
            perimeter = each(|x| x.perimeter),
            x = each(|x| x.centre[0]),
            y = each(|x| x.centre[1]),
            elongation = each(|x| x.elongation),
            atEdge = Vec::from_iter(instances.iter().map(|x| x.cut))
        ),
        lines = list!(
            from = side(|line| line.owner),
            to = side(|line| line.other().unwrap_or(NONE)),
            length = Vec::from_iter(lines.iter().map(Line::length)),
            points = Vec::from_iter(lines.iter().map(|line| line.points.len() as i32))
        ),
        x = Vec::from_iter(points().map(|point| point[0])),
        y = Vec::from_iter(points().map(|point| point[1]))
    )
}

extendr_module! {
    mod geometry;
    fn rust_geometry;
}
