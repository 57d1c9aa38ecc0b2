//! The default model. `vignette("model")` gives its formulas.
//!
//! Each [`Chain`] is a whole answer, learnt from its own sample of the cells at its own scale. One
//! labeller draws every chain's partition of a section, and the [`Ties`] turn those into domains.

mod label;
mod learn;
mod parts;
mod scores;
mod stage;

pub use label::{Drawn, Labels, Sampling};
pub use learn::{Learner, Settings};

use crate::Calibration;
use crate::mixture::{Classifier, Mixture};
use crate::posterior::Ties;
use crate::section::Smoothing;

/// All that is needed to label a section.
#[derive(Debug, Clone)]
pub struct Model {
    pub chains: Chains,
    pub ties: Ties,
}

#[derive(Debug, Clone)]
pub struct Chains {
    /// From the narrowest.
    pub scales: Vec<Scale>,
    /// Whether the profiles are mostly cell types, of which one says little about a region.
    pub typed: bool,
    /// Whether the groups' means follow the section that is labelled.
    pub adapting: bool,
}

/// The chains that share their niches.
#[derive(Debug, Clone)]
pub struct Scale {
    pub smoothing: Smoothing,
    pub chains: Vec<Chain>,
}

#[derive(Debug, Clone)]
pub struct Chain {
    pub classifier: Classifier,
    /// The label under which each group is drawn. One label may cover several kinds of tissue.
    pub names: Vec<u8>,
}

/// The default reward for an edge within a domain.
pub fn usual_lambda(mean_degree: f64, calibration: &Calibration) -> f64 {
    calibration.coupling / mean_degree.max(1.0)
}

/// How a cell's own profile and its niche count towards its label.
#[derive(Debug, Clone, Copy)]
pub struct Likelihood {
    powers: [f64; 2],
    spatial: bool,
    ridge: f64,
}

impl Likelihood {
    pub fn new(smoothing: &Smoothing, lambda: f64, typed: bool, calibration: &Calibration) -> Self {
        // Each cell is counted again in every niche that it is part of.
        let niche = calibration.niche_power / smoothing.span;
        let spatial = lambda > 0.0;
        Self {
            powers: if spatial {
                [f64::from(!typed), niche]
            } else {
                [1.0, 0.0]
            },
            spatial,
            ridge: calibration.ridge,
        }
    }

    /// From the mixtures of the own profiles and of the niches.
    pub fn classifier(&self, views: [&Mixture; 2]) -> crate::Result<Classifier> {
        let classifier = Classifier::new(views, self.powers, self.ridge)?;
        // Without neighbours to go by, the commoner group is the better guess.
        Ok(match self.spatial {
            true => classifier,
            false => classifier.weighed(&views[0].shares()),
        })
    }
}
