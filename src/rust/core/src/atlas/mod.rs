//! What a fit keeps of its domains, to label new sections and to cut the domains anew.
//!
//! [`Atlas::new`] writes the current format, and may change with the model. Each format is read by
//! a module of its own, which uses none of the fitting code and never changes its answers.

mod classifier;
pub mod format1;
mod levels;
pub mod novelty;

pub use classifier::Classifier;
pub use levels::Level;

use crate::labels::label_range;
use crate::profile::Averaging;
use crate::search::{Ensemble, Hierarchy, Problem};
use crate::{Control, Result};

pub struct Atlas {
    pub averaging: Averaging,
    pub classifier: Classifier,
    /// Each cell's part of the finest partition, and the [`Hierarchy::merges`].
    pub leaves: Vec<u8>,
    pub merges: Vec<[u8; 2]>,
    pub levels: Vec<Level>,
}

impl Atlas {
    /// `domains` has a label for every cell, without gaps.
    pub fn new(
        problem: &Problem,
        searches: &Ensemble,
        domains: &[u8],
        control: &Control,
    ) -> Result<Self> {
        let (labels, count) = (problem.restrict(domains)?, label_range(domains));
        let tree = Hierarchy::new(problem, &labels, count, 0, control)?;
        let levels = levels::supported_levels(&tree, searches, count);
        let (leaves, merges) = tree.with_empty_cells(problem, domains);
        Ok(Self {
            averaging: problem.averaging,
            classifier: Classifier::new(&problem.terms(), &labels, count)?,
            levels,
            leaves,
            merges,
        })
    }
}
