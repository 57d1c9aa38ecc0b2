//! Describes each domain by a linear score, with which new cells can be labelled.

use ndarray::{Array1, Array2, aview1, s};

use crate::Result;
use crate::error::require;
use crate::labels::{MAX_DOMAINS, sizes};
use crate::profile::{Discriminants, WIDTH};
use crate::sampler::{Scores, Term};

/// The log-likelihood of each domain, up to a constant for each cell.
#[derive(Debug, Clone)]
pub struct Classifier {
    /// Domains by the columns of a cell's profile and then of its niche.
    pub slopes: Array2<f64>,
    pub intercepts: Array1<f64>,
}

impl Classifier {
    /// Gaussians with a shared covariance in each of the `terms`, for `count` domains.
    pub fn new(terms: &[Term], labels: &[u8], count: usize) -> Result<Self> {
        let mut slopes = Array2::zeros((count, 2 * WIDTH));
        let sizes = sizes(labels.iter().copied());
        // Without neighbours to go by, the commoner domain is the better guess. One of nothing but
        // empty cells is never a guess.
        let mut intercepts = Array1::from_shape_fn(count, |domain| match sizes[domain] {
            0 => -1e30,
            size if terms.len() == 1 => (size as f64).ln(),
            _ => 0.0,
        });
        for (index, term) in terms.iter().enumerate() {
            let (view, moments) = (term.view, term.view.moments(labels));
            let map = moments.whitening(term.ridge)? * term.power.sqrt();
            let fitted = moments.discriminants(map.view());
            // A view is centred and scaled, which the scores must undo.
            let slope = fitted.slopes * f64::from(view.scale);
            let centre = aview1(&view.centre[..view.dimensions]).mapv(f64::from);
            let intercept = fitted.intercepts.mapv(|x| x.max(-1e30)) - slope.dot(&centre);
            let (rows, first) = (slope.nrows(), index * WIDTH);
            slopes
                .slice_mut(s![..rows, first..first + view.dimensions])
                .assign(&slope);
            intercepts.slice_mut(s![..rows]).scaled_add(1.0, &intercept);
        }
        Ok(Self { slopes, intercepts })
    }

    pub(super) fn scores(&self) -> Result<Scores> {
        let count = self.intercepts.len();
        require(
            self.slopes.dim() == (count, 2 * WIDTH) && (1..=MAX_DOMAINS).contains(&count),
            super::DAMAGED,
        )?;
        let view = |index: usize| Discriminants {
            slopes: self
                .slopes
                .slice(s![.., index * WIDTH..(index + 1) * WIDTH])
                .to_owned(),
            intercepts: 0.5 * &self.intercepts,
        };
        Ok(Scores::new(&[view(0), view(1)]))
    }
}
