//! The labels from which a chain starts.

use ndarray::{Array2, ArrayView2, Axis};
use rand::seq::index::sample;

use crate::graph::Graph;
use crate::random::Stream;

const ROUNDS: usize = 10;

/// Each cell joins the most similar of so many random cells. `profiles` has a row for each cell.
pub fn around_random_cells(profiles: ArrayView2<f32>, domains: usize, rng: &mut Stream) -> Vec<u8> {
    let centres = sample(rng, profiles.nrows(), domains).into_vec();
    let mut labels = likest(profiles.dot(&profiles.select(Axis(0), &centres).t()));
    // Identical centres would leave a domain empty.
    for (label, &cell) in centres.iter().enumerate() {
        labels[cell] = label as u8;
    }
    labels
}

/// k-means on the means of the cells' neighbourhoods. From scattered labels, a field that is strong
/// enough to order them would order them into one domain.
pub fn from_neighbourhoods(
    profiles: ArrayView2<f32>,
    graph: &Graph,
    domains: usize,
    rng: &mut Stream,
) -> Vec<u8> {
    let mut means = profiles.to_owned();
    for (cell, mut mean) in means.outer_iter_mut().enumerate() {
        let around = graph.neighbours(cell);
        around
            .iter()
            .for_each(|&other| mean += &profiles.row(other as usize));
        mean /= (around.len() + 1) as f32;
    }
    let mut labels = around_random_cells(means.view(), domains, rng);
    for _ in 0..ROUNDS {
        let (mut centres, sizes) = (
            Array2::zeros((domains, means.ncols())),
            crate::labels::sizes(labels.iter().copied()),
        );
        for (mean, &label) in means.outer_iter().zip(&labels) {
            centres
                .row_mut(label.into())
                .scaled_add(1.0 / sizes[usize::from(label)] as f32, &mean);
        }
        let mut nearest = likest(means.dot(&centres.t()) - 0.5 * centres.pow2().sum_axis(Axis(1)));
        crate::labels::restore_emptied(&labels, &mut nearest);
        labels = nearest;
    }
    labels
}

/// The column of each row's highest value.
fn likest(likeness: Array2<f32>) -> Vec<u8> {
    let best =
        |row: ndarray::ArrayView1<f32>| (0..row.len()).max_by(|&a, &b| row[a].total_cmp(&row[b]));
    likeness
        .outer_iter()
        .map(|row| best(row).unwrap_or(0) as u8)
        .collect()
}
