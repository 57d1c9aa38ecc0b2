//! Cells in groups that may be more than a label can number, such as samples.

use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

/// The positions in `groups` of each group that has any.
pub fn members_of(groups: &[u32]) -> Vec<Vec<u32>> {
    let mut members = vec![Vec::new(); groups.iter().max().map_or(0, |&x| x as usize + 1)];
    (groups.iter().zip(0..)).for_each(|(&own, cell)| members[own as usize].push(cell));
    members.retain(|cells| !cells.is_empty());
    members
}

/// The mean `scores` of each group's `members`, or zeros. It goes by columns, as R stores them.
pub fn group_means(scores: ArrayView2<f64>, members: &[Vec<usize>]) -> Array2<f64> {
    let mut means = Array2::zeros((members.len(), scores.ncols()));
    (means.axis_iter_mut(Axis(1)).into_par_iter().enumerate()).for_each(|(k, mut means)| {
        for (mean, cells) in means.iter_mut().zip(members) {
            let values = cells.iter().map(|&cell| scores[[cell, k]]);
            *mean = values.sum::<f64>() / cells.len().max(1) as f64;
        }
    });
    means
}
