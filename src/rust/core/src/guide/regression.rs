//! Carries marks to the cells that are like the marked ones, by a Gaussian process on both views.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use ndarray::{Array1, Array2, ArrayView2, Axis, aview2, s};
use rayon::prelude::*;

use crate::labels::{FEWEST_CELLS, members};
use crate::profile::{CHUNK, Row, View};
use crate::search::Problem;
use crate::simd::{exp, vectorised};
use crate::{Control, Error, Result};

/// About this many marked cells are learnt from. Time is linear in it, and more gain little.
const EXAMPLES: usize = 600;

/// For each cell (rows) and each of `count` labels, about the share of the cells like it that have
/// that label. A cell's own mark does not count towards its shares.
///
/// `marked` holds cells, `marks` their labels, and `domains` those that a search found.
pub fn label_shares(
    problem: &Problem,
    domains: &[u8],
    (marked, marks): (&[usize], &[u8]),
    count: usize,
    control: &Control,
) -> Result<Array2<f32>> {
    let calibration = &problem.settings.calibration;
    let space = Space::new(problem, domains)?;
    let examples = choose_examples(marks);
    let cells: Vec<usize> = examples.iter().map(|&index| marked[index]).collect();
    let points = space.place(|rows| cells.iter().map(|&cell| rows[cell]).collect());

    let alike = likeness(points.view(), points.view());
    let covariance = Mat::from_fn(cells.len(), cells.len(), |i, j| match i == j {
        true => 1.0 + calibration.mark_noise,
        false => f64::from(alike[[i, j]]),
    });
    let factor = covariance.llt(Side::Lower);
    let inverse =
        (factor.map_err(|_| Error::Numerical("the marks' kernel is singular".into()))?).inverse();
    let inverse = Array2::from_shape_fn(alike.dim(), |at| inverse[at]);
    let even = 1.0 / count as f64;
    let targets = Array2::from_shape_fn((cells.len(), count), |(i, label)| {
        f64::from(usize::from(marks[examples[i]]) == label) - even
    });
    let weights = inverse.dot(&targets);
    let left_out = &targets - &weights / &inverse.diag().insert_axis(Axis(1)) + even;
    let weights = weights.mapv(|x| x as f32);

    let mut shares = Array2::zeros((domains.len(), count));
    let chunks = shares.axis_chunks_iter_mut(Axis(0), CHUNK).into_par_iter();
    chunks.enumerate().try_for_each(|(chunk, mut shares)| {
        let span = chunk * CHUNK..chunk * CHUNK + shares.nrows();
        let placed = space.place(|rows| rows[span.clone()].to_vec());
        shares.assign(&(likeness(placed.view(), points.view()).dot(&weights) + even as f32));
        control.check()
    })?;
    for (&cell, row) in cells.iter().zip(left_out.outer_iter()) {
        shares.row_mut(cell).assign(&row.mapv(|x| x as f32));
    }
    Ok(shares)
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

/// The views side by side. What varies within domains counts less, and 1 is the kernel's length.
struct Space<'a>(Vec<(&'a View, Array2<f32>)>);

impl<'a> Space<'a> {
    fn new(problem: &'a Problem, domains: &[u8]) -> Result<Self> {
        let calibration = &problem.settings.calibration;
        let mut views = vec![(problem.searched(), 1.0)];
        if problem.niche.is_some() && !problem.settings.typed {
            views.push((&problem.own, calibration.mark_own));
        }
        let with_map = |(view, weight): (&'a View, f64)| {
            let map = view.moments(domains).whitening(calibration.mark_ridge)?;
            let spread = (view.covariance.dot(&map) * &map).sum().max(1e-30);
            let scale = weight / (f64::from(calibration.mark_reach) * spread.sqrt());
            Ok((view, map.mapv(|x| (x * scale) as f32)))
        };
        views
            .into_iter()
            .map(with_map)
            .collect::<Result<_>>()
            .map(Self)
    }

    /// The cells that `pick` takes from each view.
    fn place(&self, pick: impl Fn(&[Row]) -> Vec<Row>) -> Array2<f32> {
        let place = |(view, map): &(&View, Array2<f32>)| {
            let rows = pick(&view.rows);
            aview2(&rows).slice(s![.., ..view.dimensions]).dot(map)
        };
        let parts: Vec<_> = self.0.iter().map(place).collect();
        let parts: Vec<_> = parts.iter().map(|part| part.view()).collect();
        ndarray::concatenate(Axis(1), &parts).expect("every view has all cells")
    }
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
