//! Finds samples that repeat another. Their noise would pass for a pattern that recurs.

use ndarray::{Array2, ArrayView2, Axis};

use crate::spread::spread;

/// The columns that are compared.
const COLUMNS: usize = 8;

/// The cells outside the samples that have an earlier one's `rows` in some order, but for rounding.
/// None if that is all of them.
pub fn distinct_cells(rows: ArrayView2<f32>, samples: &[u32]) -> Option<Vec<usize>> {
    let count = *samples.iter().max().filter(|&&last| last > 0)? as usize + 1;
    let columns = Vec::from_iter(spread(rows.ncols(), COLUMNS));
    let (mut sizes, mut squares) = (vec![0; count], Array2::<f64>::zeros((count, columns.len())));
    for (row, &sample) in rows.axis_iter(Axis(0)).zip(samples) {
        sizes[sample as usize] += 1;
        let sums = squares.row_mut(sample as usize).into_iter().zip(&columns);
        sums.for_each(|(sum, &column)| *sum += f64::from(row[column].powi(2)));
    }
    let totals = squares.sum_axis(Axis(1));
    let mut order = Vec::from_iter((0..count).filter(|&sample| totals[sample] > 0.0));
    order.sort_by(|&a, &b| {
        sizes[a]
            .cmp(&sizes[b])
            .then(totals[a].total_cmp(&totals[b]))
    });
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-4 * a;
    let same = |&a: &usize, &b: &usize| {
        sizes[a] == sizes[b] && squares.row(a).iter().zip(squares.row(b)).all(close)
    };
    let mut copied = vec![false; count];
    for run in order.chunk_by(same) {
        let first = run.iter().min();
        run.iter().for_each(|x| copied[*x] = Some(x) != first);
    }
    let cells = (0..samples.len()).filter(|&cell| !copied[samples[cell] as usize]);
    copied.contains(&true).then(|| cells.collect())
}

#[cfg(test)]
mod tests {
    use ndarray::aview2;

    use super::*;

    #[test]
    fn later_copies_are_left_out_whatever_their_order() {
        let rows = [1.0, 2.0, 1.0, 2.5, 2.0, 1.0, 1.0, 2.0].map(|x| [x, 1.0]);
        let distinct = |samples| distinct_cells(aview2(&rows), samples);
        assert_eq!(distinct(&[0, 0, 1, 1, 3, 3, 4, 4]), Some(vec![0, 1, 2, 3]));
        assert_eq!(distinct(&[0, 0, 0, 0, 1, 1, 1, 1]), None);
    }
}
