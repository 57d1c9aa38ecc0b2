//! Cells that hold too little to be tissue, or nothing at all.

use std::ops::Deref;

use super::cell::Doubt;
use super::groups::take_group;
use crate::Calibration;
use crate::graph::Graph;
use crate::memory::repeated;
use crate::sampler::Observed;

/// From 0 to 1, how far each cell speaks for its domain. Beads beside the tissue may outnumber it,
/// so a depth is compared with that of the cell that the domain's average count is in.
pub fn tissue_weights(labels: &[u8], depths: &[f64], calibration: &Calibration) -> Vec<f32> {
    let mut sums = [[0.0; 2]; 256];
    for (&label, depth) in labels.iter().zip(depths) {
        let [total, squares] = &mut sums[usize::from(label)];
        (*total, *squares) = (*total + depth, *squares + depth * depth);
    }
    let full = sums.map(|[total, squares]| calibration.tissue_depth * squares / total);
    let weight =
        |(&label, depth): (&u8, &f64)| (depth / full[usize::from(label)]).powi(2).min(1.0) as f32;
    labels.iter().zip(depths).map(weight).collect()
}

/// Extends the `doubts` of the cells with data to all cells. An empty cell is as sure as its
/// neighbours are of its domain's group, and those that are no nearer to the data say nothing.
pub fn with_empty_cells<G: Deref<Target = Graph>>(
    doubts: Vec<Doubt>,
    observed: &Observed<G>,
    domains: &[u8],
    groups: &[u8],
) -> Vec<Doubt> {
    if doubts.len() == domains.len() {
        return doubts;
    }
    let unknown = Doubt {
        probability: 1.0,
        ..Doubt::default()
    };
    let mut all = repeated(unknown, domains.len());
    (observed.cells().iter().zip(doubts)).for_each(|(&cell, doubt)| all[cell] = doubt);
    let mut chances = vec![0.0; groups.len()];
    for ring in observed.rings() {
        let judge = |&cell: &usize| {
            let others = observed.neighbours(cell);
            chances.fill(0.0);
            for other in others.iter().map(|&other| other as usize) {
                chances[usize::from(domains[other])] +=
                    (1.0 - all[other].probability) / others.len() as f32;
            }
            let sure = take_group(&mut chances, groups, domains[cell]);
            Doubt::new(1.0 - sure, &mut chances)
        };
        let judged: Vec<Doubt> = ring.iter().map(judge).collect();
        ring.iter()
            .zip(judged)
            .for_each(|(&cell, doubt)| all[cell] = doubt);
    }
    all
}
