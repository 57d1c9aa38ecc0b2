//! Recognises samples that are adjoining fields of view of one piece of tissue.

use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use super::Graph;
use super::edge::net_step;

/// How many times the area of all cells the samples' areas may add up to. Stacked samples give 2 or more.
const COVER: f64 = 1.5;
/// How much a cell's steps to other samples point one way: about 0.8 at a seam, 0.3 in an overlap.
const ONE_SIDED: f64 = 0.6;

/// A quick test that most samples which lie on top of each other fail.
pub fn may_adjoin(coords: ArrayView2<f64>, sample: &[u32]) -> bool {
    let count = sample.iter().max().map_or(0, |&last| last as usize + 1);
    let plane = coords.slice(s![.., ..2]);
    let Some(centre) = plane.mean_axis(Axis(0)) else {
        return false;
    };
    let unit = (&plane - &centre).fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
    let mut sums = Array2::<f64>::zeros((count, 6));
    for (point, &sample) in plane.outer_iter().zip(sample) {
        let [x, y] = [0, 1].map(|axis| (point[axis] - centre[axis]) / unit);
        let terms = [1.0, x, y, x * x, x * y, y * y];
        sums.row_mut(sample as usize)
            .iter_mut()
            .zip(terms)
            .for_each(|(sum, x)| *sum += x);
    }
    // In proportion to the area, whatever the rotation.
    let area = |sums: Array1<f64>| {
        let m = &sums / sums[0];
        let determinant =
            (m[3] - m[1] * m[1]) * (m[5] - m[2] * m[2]) - (m[4] - m[1] * m[2]).powi(2);
        determinant.max(0.0).sqrt()
    };
    let parts: f64 = sums.outer_iter().map(|sums| area(sums.to_owned())).sum();
    count > 1 && parts < COVER * area(sums.sum_axis(Axis(0)))
}

/// Whether, in the graph of all cells as one sample, most samples touch another, and only at seams.
pub fn adjoin(coords: ArrayView2<f64>, sample: &[u32], whole: &Graph) -> bool {
    let count = sample.iter().max().map_or(0, |&last| last as usize + 1);
    let (mut cells, mut linked, mut facing) =
        (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
    let (mut net, mut gross) = (0.0, 0.0);
    for (cell, &own) in sample.iter().enumerate() {
        let around = whole.neighbours(cell);
        let foreign = around
            .iter()
            .map(|&x| x as usize)
            .filter(|&x| sample[x] != own);
        let [length, steps] = net_step(coords, cell, foreign);
        (net, gross) = (net + length, gross + steps);
        cells[own as usize] += 1.0;
        linked[own as usize] += f64::from(!around.is_empty());
        facing[own as usize] += f64::from(steps > 0.0);
    }
    // A seam is about as long as its sample is wide; cores that merely graze have none.
    let has_seam = |&index: &usize| facing[index] > 0.5 * f64::sqrt(cells[index]);
    let joined: f64 = (0..count).filter(has_seam).map(|index| cells[index]).sum();
    // A sample on another lattice would be left without neighbours.
    let fits = |index: usize| cells[index] < 20.0 || linked[index] > 0.5 * cells[index];
    2.0 * joined > sample.len() as f64 && net > ONE_SIDED * gross && (0..count).all(fits)
}
