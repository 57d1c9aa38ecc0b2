//! Which cells have data: in an embedding, a cell without any is a row of zeros.

use ndarray::{ArrayView1, ArrayView2};

pub fn is_filled(row: ArrayView1<f64>) -> bool {
    row.iter().any(|&x| x != 0.0)
}

/// [`is_filled`] for every row. It goes by columns, as R stores them.
pub fn filled_rows(scores: ArrayView2<f64>) -> Vec<bool> {
    let mut filled = vec![false; scores.nrows()];
    for column in scores.columns() {
        filled
            .iter_mut()
            .zip(column)
            .for_each(|(any, &x)| *any |= x != 0.0);
    }
    filled
}
