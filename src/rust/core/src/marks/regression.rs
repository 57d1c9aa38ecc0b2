//! Carries marks to the cells whose niches are like those of marked ones, by a Gaussian process.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, aview2, s};
use rayon::prelude::*;

use crate::labels::{FEWEST_CELLS, members, sizes};
use crate::mixture::Mixture;
use crate::profile::{CHUNK, Row, mean_of, squared_distance};
use crate::section::Niches;
use crate::simd::{exp, vectorised};
use crate::spread::spread;
use crate::{Calibration, Control, Error, Result};

/// About this many marked cells are learnt from. Time is linear in it, and more gain little.
const EXAMPLES: usize = 600;
/// Cells on which the variation within domains is measured.
const SAMPLED: usize = 10_000;

/// Adds to `sums` (cells by labels) about the share of the cells like each that have each label.
/// A cell's own mark does not count towards its shares.
pub fn add_shares(
    niches: &Niches,
    domains: &[u8],
    (marked, marks): (&[usize], &[u8]),
    mut sums: ArrayViewMut2<f32>,
    calibration: &Calibration,
    control: &Control,
) -> Result<()> {
    // What varies within domains counts less, and the kernel's length is that between two niches.
    let sample = spread(domains.len(), SAMPLED);
    let rows = Vec::from_iter(sample.clone().map(|cell| niches.row(cell)));
    let mixture = Mixture::of(&rows, &Vec::from_iter(sample.map(|cell| domains[cell])));
    let metric = mixture.floored(calibration.variance_floor)?;
    let rows = metric.whiten_all(rows);
    let centre = mean_of(&rows, 0..rows.len() as u32);
    let variance = rows
        .iter()
        .map(|row| squared_distance(row, &centre))
        .sum::<f32>()
        / rows.len() as f32;
    let length = (2.0 * variance).sqrt().max(1e-10);
    let place = |rows: Vec<Row>| &aview2(&metric.whiten_all(rows)) / length;

    let examples = choose_examples(marks);
    let cells = Vec::from_iter(examples.iter().map(|&index| marked[index]));
    let points = place(cells.iter().map(|&cell| niches.row(cell)).collect());
    let alike = likeness(points.view(), points.view());
    let covariance = Mat::from_fn(cells.len(), cells.len(), |i, j| match i == j {
        true => 1.0 + calibration.mark_noise,
        false => f64::from(alike[[i, j]]),
    });
    let factor = covariance.llt(Side::Lower);
    let inverse =
        (factor.map_err(|_| Error::Numerical("the marks' kernel is singular".into()))?).inverse();
    let inverse = Array2::from_shape_fn(alike.dim(), |at| inverse[at]);
    // Far from every mark, each label is as likely as it is common among them.
    let usual =
        Array1::from_iter(sizes(marks.iter().copied())).mapv(|x| x as f64 / marks.len() as f64);
    let targets = Array2::from_shape_fn((cells.len(), sums.ncols()), |(i, label)| {
        f64::from(usize::from(marks[examples[i]]) == label) - usual[label]
    });
    let weights = inverse.dot(&targets);
    // Leaving an example out takes this from its own prediction.
    let own = &weights / &inverse.diag().insert_axis(Axis(1)) - calibration.mark_noise * &weights;
    for (&cell, own) in cells.iter().zip(own.outer_iter()) {
        sums.row_mut(cell)
            .zip_mut_with(&own, |sum, &x| *sum -= x as f32);
    }
    let weights = weights.mapv(|x| x as f32);
    let usual = usual.slice(s![..sums.ncols()]).mapv(|x| x as f32);
    let chunks = sums.axis_chunks_iter_mut(Axis(0), CHUNK).into_par_iter();
    chunks.enumerate().try_for_each(|(chunk, mut sums)| {
        let placed = place(niches.rows(chunk * CHUNK..chunk * CHUNK + sums.nrows()));
        sums += &(likeness(placed.view(), points.view()).dot(&weights) + &usual);
        control.check()
    })
}

/// Places among the `marks`, spread evenly over each label's. A rare label keeps a few.
fn choose_examples(marks: &[u8]) -> Vec<usize> {
    let choose = |cells: &Vec<u32>| {
        let due = (EXAMPLES * cells.len()).div_ceil(marks.len());
        let taken = due.max(FEWEST_CELLS).min(cells.len());
        let place = |i: usize| cells[(2 * i + 1) * cells.len() / (2 * taken)] as usize;
        (0..taken).map(place).collect::<Vec<_>>()
    };
    members(marks).iter().flat_map(choose).collect()
}

/// exp(-distance) between the rows. A kernel this rough extrapolates better than a Gaussian one.
fn likeness(cells: ArrayView2<f32>, examples: ArrayView2<f32>) -> Array2<f32> {
    let squared = |x: ArrayView2<f32>| -> Array1<f32> { x.map_axis(Axis(1), |row| row.dot(&row)) };
    let (own, others) = (squared(cells), squared(examples).to_vec());
    let mut table = Array2::zeros((cells.nrows(), examples.nrows()));
    ndarray::linalg::general_mat_mul(-2.0, &cells, &examples.t(), 0.0, &mut table);
    let rows = table.as_slice_mut().expect("rows are contiguous");
    vectorised(
        #[inline(always)]
        || {
            for (row, own) in rows.chunks_mut(others.len()).zip(own) {
                for (x, other) in row.iter_mut().zip(&others) {
                    *x = exp(-(*x + own + other).max(0.0).sqrt());
                }
            }
        },
    );
    table
}
