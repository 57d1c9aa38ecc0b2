//! Searches again as if the tissue had been measured again, and sees which cells change company.

use std::array::from_fn;

use ndarray::{Array2, ArrayView2, aview2};
use rayon::prelude::*;

use super::moves::Matching;
use crate::labels::label_range;
use crate::profile::{Moments, Row, View, WIDTH};
use crate::random::{stream, uniform_at};
use crate::sampler::{Cells, Scores};
use crate::search::{Problem, search_once};
use crate::spectrum::Spectrum;
use crate::{Control, Result};

pub const REPEATS: usize = 8;
/// The most cells in one search. In a large tissue, the choice of them stands in for the noise.
const SEARCHED: usize = 4000;

pub struct Repeats {
    /// Each cell's domain by its niche alone. Repeats are compared with these, as they place no borders.
    usual: Vec<u8>,
    repeats: Vec<(Vec<u8>, Matching)>,
}

impl Repeats {
    pub fn new(
        problem: &Problem,
        labels: &[u8],
        factor: ArrayView2<f64>,
        noisiness: &[f32],
        fixed_k: bool,
        control: &Control,
    ) -> Result<Self> {
        let (view, count) = (problem.searched(), label_range(labels));
        let classify = |moments: &Moments| {
            let nearest = moments.discriminants(problem.criterion.metric(moments)?.0.view());
            Ok(Scores::new(&[nearest]).best(Cells::new(&[&view.rows])))
        };
        let usual: Vec<u8> = classify(&view.moments(labels))?;
        let root = Spectrum::new(factor.t().dot(&factor).view())?.scaled(|x| x.max(0.0).sqrt());
        let root = Array2::from_shape_fn((WIDTH, WIDTH), |(i, k)| {
            root.get((k, i)).map_or(0.0, |&x| x as f32)
        });
        let repeat = |index: u64| {
            let mut rng = stream(1, index);
            let mut cells =
                rand::seq::index::sample(&mut rng, labels.len(), labels.len().min(SEARCHED))
                    .into_vec();
            cells.sort_unstable();
            let sample = match labels.len() <= problem.settings.landmarks {
                true => remeasured(problem, &root, noisiness, index, &cells, control)?,
                false => view.among(&cells),
            };
            let found = search_once(problem, &sample, count, fixed_k, &mut rng, control)?;
            let parts = classify(&sample.moments(&found))?;
            let matching = Matching::new(&usual, &parts, std::iter::repeat(1));
            Ok((parts, matching))
        };
        let repeats = (0..REPEATS as u64)
            .into_par_iter()
            .map(repeat)
            .collect::<Result<_>>()?;
        Ok(Self { usual, repeats })
    }

    /// The [`Matching::destination`] of a `cell` in each repeat that moves it.
    #[inline(always)]
    pub fn destinations(&self, cell: usize) -> impl Iterator<Item = u8> {
        (self.repeats.iter()).filter_map(move |(parts, matching)| {
            matching.destination(self.usual[cell], parts[cell])
        })
    }
}

/// The searched view of some `cells`, after noise with the covariance `root`' `root` is added to all.
fn remeasured(
    problem: &Problem,
    root: &Array2<f32>,
    noisiness: &[f32],
    key: u64,
    cells: &[usize],
    control: &Control,
) -> Result<View> {
    let own = &problem.own;
    let errors = noisiness.iter().enumerate().map(|(cell, variance)| {
        // A uniform number has a variance of a twelfth.
        let size = (12.0 * variance).sqrt();
        from_fn(|k| size * (uniform_at(key, (cell * WIDTH + k) as u64) - 0.5))
    });
    let errors = aview2(&errors.collect::<Vec<Row>>()).dot(root);
    let noisy = own.rows.iter().zip(errors.outer_iter());
    let noisy: Vec<Row> = noisy
        .map(|(row, error)| from_fn(|k| row[k] / own.scale + own.centre[k] + error[k]))
        .collect();
    let niches = problem.averaging.apply(&noisy, problem.graph(), control)?;
    let view = problem.searched();
    let placed = |&cell: &usize| from_fn(|k| (niches[cell][k] - view.centre[k]) * view.scale);
    Ok(view.with_rows(cells.iter().map(placed).collect()))
}
