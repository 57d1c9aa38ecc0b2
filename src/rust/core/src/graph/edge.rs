//! Finds the cells at the edge of the tissue.

use ndarray::ArrayView2;

use super::Graph;

/// How much a cell's steps to its neighbours point one way at an edge, at least. A straight edge
/// gives 0.43 to 0.64, and one missing neighbour 0.2.
const ONE_SIDED: f64 = 0.4;

/// Whether `cell`, or a sixth of its neighbours, have their neighbours mostly on one side.
pub fn near_edge(coords: ArrayView2<f64>, graph: &Graph, cell: usize) -> bool {
    let around = |cell: usize| graph.neighbours(cell).iter().map(|&other| other as usize);
    let on_edge = |cell: usize| {
        let [net, steps] = net_step(coords, cell, around(cell));
        net >= ONE_SIDED * steps
    };
    on_edge(cell)
        || around(cell).filter(|&other| on_edge(other)).count() * 6 >= around(cell).count()
}

/// The length of the sum of the unit steps in the plane from `cell` to `others`, and their number.
pub(super) fn net_step(
    coords: ArrayView2<f64>,
    cell: usize,
    others: impl Iterator<Item = usize>,
) -> [f64; 2] {
    let [x, y, steps] = others.fold([0.0; 3], |[x, y, steps], other| {
        let step = [0, 1].map(|axis| coords[[other, axis]] - coords[[cell, axis]]);
        let length = step[0].hypot(step[1]).max(f64::MIN_POSITIVE);
        [x + step[0] / length, y + step[1] / length, steps + 1.0]
    });
    [x.hypot(y), steps]
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::Control;
    use crate::graph::{Neighbourhood, build};

    #[test]
    fn the_edge_of_a_square_is_its_two_outer_rings() {
        let place = |cell: usize| [cell % 12, cell / 12];
        let coords = Array2::from_shape_fn((144, 2), |(cell, axis)| place(cell)[axis] as f64);
        let tissue = build(
            coords.view(),
            &[0; 144],
            Neighbourhood::Automatic(24),
            &Control::default(),
        );
        let graph = tissue.unwrap().graph;
        for cell in 0..144 {
            let outer = place(cell).iter().any(|x| !(2..10).contains(x));
            assert_eq!(near_edge(coords.view(), &graph, cell), outer);
        }
    }
}
