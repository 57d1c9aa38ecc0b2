//! What a fit keeps of its domains, to label new sections and to cut the domains anew.
//!
//! [`Atlas::new`] writes the current format, and may change with the model. Each format is read by
//! a module of its own, which uses none of the fitting code and never changes its answers.

mod classifier;
pub mod format1;
mod hierarchy;
pub mod novelty;

pub use classifier::Classifier;
pub use hierarchy::Hierarchy;

use crate::error::require;
use crate::graph::Graph;
use crate::labels::members;
use crate::profile::{Averaging, Row};
use crate::{Calibration, Control, Result};

/// About this many cells stand for all, with at least so many from each domain that has them.
const SAMPLED: usize = 16_000;
const FROM_EACH: usize = 100;

pub struct Atlas {
    pub averaging: Averaging,
    pub classifier: Classifier,
    pub hierarchy: Hierarchy,
}

impl Atlas {
    /// `labels` are the domains, without gaps. Unless `spatial`, the positions play no part.
    pub fn new(
        own: &[Row],
        graph: &Graph,
        labels: &[u8],
        spatial: bool,
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Self> {
        require(
            own.len() == graph.len() && labels.len() == graph.len(),
            "every cell needs a profile and a domain",
        )?;
        let averaging = match spatial {
            true => Averaging::suiting(own, graph, calibration),
            false => Averaging::NONE,
        };
        let niche = averaging.apply(own, graph, control)?;
        let sample = stratified_sample(labels);
        let (classifier, hierarchy) = rayon::join(
            || Classifier::new(own, spatial.then_some(&niche), labels, &sample, calibration),
            || Hierarchy::new(&niche, labels, &sample, calibration, control),
        );
        Ok(Self {
            averaging,
            classifier: classifier?,
            hierarchy: hierarchy?,
        })
    }
}

fn stratified_sample(labels: &[u8]) -> Vec<u32> {
    let step = labels.len().div_ceil(SAMPLED);
    let thin = |cells: Vec<u32>| {
        let step = step.min(cells.len() / FROM_EACH).max(1);
        cells.into_iter().step_by(step)
    };
    members(labels).into_iter().flat_map(thin).collect()
}
