//! AᵀA as a dense matrix, which is the cheaper way to apply it when the rows of A are short.

use std::ops::Range;

use faer::{Mat, MatRef};

use super::Centred;
use super::sparse::{panel, sum_in_order};
use crate::{Control, Result};

/// Each task holds a square of doubles with this side at most.
const WIDEST: usize = 2500;

/// AᵀA, in the form that is cheaper to apply.
pub(super) struct Gram<'a> {
    matrix: &'a Centred,
    dense: Option<Mat<f32>>,
}

impl<'a> Gram<'a> {
    pub fn new(matrix: &'a Centred, control: &Control) -> Result<Self> {
        Ok(Self {
            matrix,
            dense: dense_if_cheaper(matrix, control)?,
        })
    }

    pub fn times(&self, block: MatRef<f32>, control: &Control) -> Result<Mat<f32>> {
        if let Some(dense) = &self.dense {
            return Ok(dense * block);
        }
        let lanes = panel(block.nrows(), 0..block.ncols(), |i, j| block[(i, j)]);
        let image = self.matrix.gram_times(&lanes, control)?;
        Ok(Mat::from_fn(block.nrows(), block.ncols(), |i, j| {
            image[i].0[j]
        }))
    }
}

/// AᵀA, unless the twenty or so sparse products that it saves would cost less.
fn dense_if_cheaper(matrix: &Centred, control: &Control) -> Result<Option<Mat<f32>>> {
    let (mut entries, mut pairs) = (0, 0);
    for rows in matrix.chunks() {
        for len in (0..rows.height()).map(|row| rows.row(row).0.len()) {
            entries += len;
            pairs += len * (len + 1) / 2;
        }
    }
    // Rough costs in nanoseconds; the choice changes the result only by rounding.
    let area = matrix.width().pow(2);
    let cheaper = matrix.width() <= WIDEST && 2 * pairs + 30 * area < 80 * entries;
    // A task must have enough pairs to pay for clearing and adding its own square.
    let tasks = (pairs / (32 * area).max(1 << 20)).max(2);
    cheaper.then(|| dense(matrix, tasks, control)).transpose()
}

fn dense(matrix: &Centred, tasks: usize, control: &Control) -> Result<Mat<f32>> {
    let width = matrix.width();
    // Double precision, because centring cancels leading digits.
    let sum_chunks = |chunks: Range<usize>| {
        // Each pair of a row's entries is added on one side of the diagonal. Sᵀ · left follows.
        let mut sums = vec![0.0; width * (width + 1)];
        let (square, margins) = sums.split_at_mut(width * width);
        for chunk in chunks {
            control.check()?;
            let rows = &matrix.chunks()[chunk];
            for (row, &left) in (0..rows.height()).zip(matrix.left_of(chunk)) {
                let (columns, values) = rows.row(row);
                for (last, (&column, &value)) in columns.iter().zip(values).enumerate() {
                    let (column, value) = (column as usize, f64::from(value));
                    margins[column] += f64::from(left) * value;
                    let line = &mut square[column * width..][..width];
                    for (&other, &factor) in columns[..=last].iter().zip(values) {
                        line[other as usize] += value * f64::from(factor);
                    }
                }
            }
        }
        Ok(sums)
    };
    let chunks = matrix.chunks().len();
    let add = |sum: &mut f64, other: &f64| *sum += other;
    let sums = sum_in_order(0..chunks, chunks.div_ceil(tasks), &sum_chunks, &add)?;

    let (square, margins) = sums.split_at(width * width);
    let left_square: f64 = (matrix.left_of(0).iter())
        .map(|&left| f64::from(left).powi(2))
        .sum();
    Ok(Mat::from_fn(width, width, |i, j| {
        let mirrored = if i == j { 0.0 } else { square[i * width + j] };
        let [a, b] = [i, j].map(|column| f64::from(matrix.right()[column]));
        let centring = left_square * a * b - a * margins[j] - b * margins[i];
        (square[j * width + i] + mirrored + centring) as f32
    }))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::index::sample;

    use super::*;
    use crate::embed::{LANE, Lane, Rows};
    use crate::random::stream;

    /// A centred matrix with unsorted rows, in sparse and in dense form.
    fn example() -> (Centred, Mat<f32>) {
        let (heights, width) = ([5, 5, 3], 11);
        let mut rng = stream(2, 0);
        let centres: Vec<f32> = (0..width).map(|_| rng.random()).collect();
        let mut plain = Mat::from_fn(heights.iter().sum(), width, |_, j| -centres[j]);
        let mut next = 0..;
        let chunks = heights.map(|height| {
            let mut rows = Rows::default();
            for row in next.by_ref().take(height) {
                for column in sample(&mut rng, width, row % 7) {
                    let value: f32 = rng.random();
                    plain[(row, column)] += value;
                    rows.extend(&[column as u32], [value].into_iter());
                }
                rows.end_row();
            }
            rows
        });
        (Centred::new(chunks.into(), centres), plain)
    }

    #[test]
    fn both_ways_equal_the_plain_product_on_either_side() -> Result<()> {
        let control = Control::default();
        let (matrix, plain) = example();
        let transposed = example().0.transposed(&control)?;
        for (matrix, plain) in [(matrix, plain.as_ref()), (transposed, plain.transpose())] {
            let expected = plain.transpose() * plain;
            assert!((dense(&matrix, 2, &control)? - &expected).norm_max() < 1e-5);

            let side = matrix.width();
            let mut identity = vec![Lane([0.0; LANE]); side];
            (0..side).for_each(|i| identity[i].0[i] = 1.0);
            let product = matrix.gram_times(&identity, &control)?;
            let product = Mat::from_fn(side, side, |i, j| product[i].0[j]);
            assert!((product - &expected).norm_max() < 1e-5);
        }
        Ok(())
    }
}
