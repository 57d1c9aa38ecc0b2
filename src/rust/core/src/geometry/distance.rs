//! Each cell's signed distance to the border of a label.

use rayon::prelude::*;
use rstar::{PointDistance, RTree, primitives};

use super::{Geometry, Point};

impl Geometry {
    /// Outside the label, how far its nearest instance is. Inside, less than 0 by how far the nearest
    /// other tissue is: where a section was cut is no border. `None` if it has no instance.
    pub fn distances(&self, cells: &[Point], label: u32) -> Option<Vec<f64>> {
        let outline = |inside: bool| {
            let holds = |owner: u32| (self.label(owner) == label) == inside;
            let lines = self
                .lines
                .iter()
                .filter(|x| x.owners().filter(|&x| holds(x)).count() == 1);
            let steps = lines
                .flat_map(|line| line.points.windows(2))
                .filter(|x| x[0] != x[1]);
            RTree::bulk_load(steps.map(|x| primitives::Line::new(x[0], x[1])).collect())
        };
        let (own, others) = rayon::join(|| outline(true), || outline(false));
        let measure = |(&cell, &owner): (&Point, &u32)| {
            let (tree, sign) = match self.label(owner) == label {
                true => (&others, -1.0),
                false => (&own, 1.0),
            };
            let nearest = tree.nearest_neighbor(cell);
            sign * nearest.map_or(f64::INFINITY, |step| step.distance_2(&cell).sqrt())
        };
        (own.size() > 0).then(|| cells.par_iter().zip(&self.owners).map(measure).collect())
    }
}
