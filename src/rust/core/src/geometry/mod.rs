//! Measures labelled cells in the plane: connected pieces, the lines between them, and distances.
//!
//! All of it is read off one Delaunay triangulation, whose triangles that span no gap are the tissue.

mod distance;
mod instances;
mod lines;
mod mesh;
#[cfg(test)]
mod tests;

pub use instances::Instance;
pub use lines::{Beyond, Line};

pub type Point = [f64; 2];

/// The label of a cell that has none, and the instance of one that is in none.
pub const NONE: u32 = 0;

pub struct Geometry {
    /// Each cell's instance, from 1. A stray cell has the one around it.
    pub owners: Vec<u32>,
    pub instances: Vec<Instance>,
    pub lines: Vec<Line>,
    /// Of all labelled cells.
    pub area: f64,
}

impl Geometry {
    /// The cells of a connected piece are strays if there are under `fewest`.
    pub fn new(cells: &[Point], labels: &[u32], fewest: usize) -> Self {
        let mesh = mesh::Mesh::new(cells);
        let areas = mesh.cell_areas();
        let (owners, mut instances) = instances::find(&mesh, labels, &areas, fewest);
        let lines = lines::trace(&mesh, &owners);
        for line in &lines {
            let length = line.length();
            for owner in line.owners().filter(|&owner| owner != NONE) {
                let instance = &mut instances[owner as usize - 1];
                instance.perimeter += length;
                instance.cut |= line.beyond == Beyond::Outside;
            }
        }
        let labelled = areas.iter().zip(labels).filter(|x| *x.1 != NONE);
        Self {
            area: labelled.map(|x| x.0).sum(),
            owners,
            instances,
            lines,
        }
    }

    pub fn label(&self, owner: u32) -> u32 {
        let instance = (owner as usize).checked_sub(1);
        instance.map_or(NONE, |at| self.instances[at].label)
    }
}

fn between(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// The dot and the cross product of the steps from `corner` to `a` and to `b`.
fn products(corner: Point, a: Point, b: Point) -> [f64; 2] {
    let [u, v] = [a, b].map(|end| [end[0] - corner[0], end[1] - corner[1]]);
    [u[0] * v[0] + u[1] * v[1], u[0] * v[1] - u[1] * v[0]]
}
